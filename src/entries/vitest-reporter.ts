export type { ReporterOptions } from '../reports/finish-run.js';
export { VitestReporter as default } from '../reports/vitest-reporter.js';
