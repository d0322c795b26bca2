export { nodeTestReporter as default } from '../reports/node-test-reporter.js';
