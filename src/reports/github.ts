import { realFs } from '../driver/real-fs.js';
import type { MergedReport } from './merge.js';
import { mergedAsMarkdown } from './print-merged.js';

// GitHub drops a step summary of over 1 MiB, and ours has two lists and a table.
const BYTES_PER_LIST = 400_000;

/** Adds the step summary and the step's outputs, when run by GitHub Actions. */
export function tellGitHub(merged: MergedReport): void {
  const { GITHUB_STEP_SUMMARY, GITHUB_OUTPUT } = process.env;
  if (GITHUB_STEP_SUMMARY)
    realFs.appendFileSync(GITHUB_STEP_SUMMARY, `\n${mergedAsMarkdown(merged, BYTES_PER_LIST)}\n`);
  // Only numbers, since workflows paste outputs into shell commands.
  const outputs = {
    tests: merged.tests,
    'ran-in-no-job': merged.ranInNoJob.length,
    'ran-only-on-fakes': merged.ranOnlyOnFakes.length,
  };
  const lines = Object.entries(outputs).map(([name, value]) => `${name}=${value}\n`);
  if (GITHUB_OUTPUT) realFs.appendFileSync(GITHUB_OUTPUT, lines.join(''));
}
