import fs from 'node:fs';
import path from 'node:path';
import { buildTree } from 'everyfs';
import { test as base } from 'everyfs/vitest';
import { expect } from 'vitest';
import { passed, report, skipped } from '../reports/samples.js';
import { everyfs } from '../runners/run-node.js';

const onFake = { host: 'linux', fake: true };
const windows = report('windows', [skipped('links'), skipped('never'), passed('faked', onFake)], false);

const test = base.extend('run', ({ host }) => {
  buildTree(host, {
    'reports/linux/report.json': JSON.stringify(report('linux', [passed('links'), skipped('never')])),
    'reports/windows/report.json': Buffer.from(`\ufeff${JSON.stringify(windows)}\r\n`, 'utf16le'),
    'proven.json': JSON.stringify(report('proven', [passed('never')])),
    'newer.json': '{ "version": 2 }',
    empty: {},
  });
  return (args: string[], env = {}) => everyfs(['report', ...args], { cwd: host.root, env });
});

test('merges the reports in a folder', ({ run }) => {
  expect(run(['reports'])).toEqual({
    status: 0,
    stderr: '',
    stdout: `feature   linux  windows
symlinks  yes    no

1 test ran in no job:

- a.test.js > never
  - MissingFeature: symlinks: symlink failed with EPERM in linux, windows

1 test ran only on fakes:

- a.test.js > faked

1 of 3 tests ran on a real disk in some job.
`,
  });
  expect(JSON.parse(run(['reports', '--json']).stdout)).toMatchObject({
    version: 1,
    tests: 3,
    ranInNoJob: [{ name: 'never' }],
    ranOnlyOnFakes: [{ name: 'faked' }],
  });
});

test('--strict fails for a test that ran on no real disk', ({ run }) => {
  expect(run(['reports', '--strict', '--allow-fakes']).status).toBe(1);
  expect(run(['reports', 'proven.json', '--strict']).status).toBe(1);
  expect(run(['reports', 'proven.json', '--strict', '--allow-fakes']).status).toBe(0);
  expect(run(['proven.json', '--strict']).status).toBe(0);
});

test("adds to GitHub's step summary and outputs, also when it fails", ({ run, host }) => {
  const [summary, output] = ['summary', 'output'].map((name) => path.join(host.root, name));
  fs.writeFileSync(output, 'earlier=1\n');
  const { stdout } = run(['reports', '--strict', '--markdown'], {
    GITHUB_STEP_SUMMARY: summary,
    GITHUB_OUTPUT: output,
  });
  expect(stdout).toContain('| `symlinks` | yes | **no** |');
  expect(fs.readFileSync(summary, 'utf8')).toBe(`\n${stdout}`);
  expect(fs.readFileSync(output, 'utf8')).toBe('earlier=1\ntests=3\nran-in-no-job=1\nran-only-on-fakes=1\n');
});

test('takes the output of probe --json, which --strict cannot check', ({ run, host }) => {
  fs.writeFileSync(path.join(host.root, 'probe.json'), everyfs(['probe', '--profile=linux,exfat', '--json']).stdout);
  expect(run(['probe.json']).stdout).toMatch(/probe.json: linux +probe.json: exfat\nsymlinks +yes +no\n/);
  expect(run(['probe.json', '--strict'])).toMatchObject({ status: 2, stderr: expect.stringContaining('nothing to') });
});

test.for([
  [[], 'Name the reports'],
  [['absent.json'], 'absent.json does not exist'],
  [['empty'], 'empty holds no .json files'],
  [['reports', 'newer.json'], 'newer.json is a version 2 report'],
] as [string[], string][])('%j is named, with the cause', ([args, message], { run }) => {
  expect(run(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(`everyfs: ${message}`) });
});
