import fs from 'node:fs';
import { NotApplicable } from 'everyfs';
import { test } from 'everyfs/vitest';
import { expect } from 'vitest';
import { everyfs } from '../runners/run-node.js';
import { runScript, withMount } from './support/index.js';

const SUITE = `
  import { requiresCaseInsensitive, requiresChown, requiresJunctions, requiresPermissionsEnforced } from 'everyfs';
  import { test } from 'everyfs/node-test';
  test('needs root', () => requiresChown());
  test('needs another user', () => requiresPermissionsEnforced());
  test('needs exFAT', () => requiresCaseInsensitive());
  test('needs Windows', () => requiresJunctions());
  test.eachHost('needs Windows, or a fake of it', () => requiresJunctions());
`;

/** One job of the matrix: it runs the suite with its temp folder in argv[2], and prints the report. */
const JOB = `
  import { execFileSync } from 'node:child_process';
  import fs from 'node:fs';
  import os from 'node:os';
  const suite = fs.mkdtempSync(os.tmpdir() + '/suite-');
  fs.writeFileSync(suite + '/suite.test.mjs', ${JSON.stringify(SUITE)});
  const env = { ...process.env, TMPDIR: process.argv[2] ?? os.tmpdir() };
  const args = ['--test', '--test-reporter=everyfs/node-test-reporter', 'suite.test.mjs'];
  execFileSync(process.execPath, args, { cwd: suite, env });
  console.log(fs.readFileSync(suite + '/everyfs-report.json', 'utf8'));
`;

test('the reports of three real runs name the test that was skipped in all three', async ({ host }) => {
  if (process.getuid?.() !== 0) throw new NotApplicable('one of the runs is as root');
  const job = async (name: string, options = {}) =>
    fs.writeFileSync(`${host.root}/${name}.json`, await runScript(JOB, { ...options, env: { EVERYFS_JOB: name } }));
  await withMount('exfat', (folder) => job('exfat', { args: [folder] }));
  await job('ext4');
  await job('non-root', { nonRoot: true });

  const { status, stdout } = everyfs(['report', host.root, '--json', '--strict']);
  const { jobs, tests, ranInNoJob, ranOnlyOnFakes } = JSON.parse(stdout);
  expect([status, tests]).toEqual([1, 5]);
  expect(jobs.map(({ name, features }) => [name, features.symlinks.available, features.chown.available])).toEqual([
    ['exfat', false, false],
    ['ext4', true, true],
    ['non-root', true, false],
  ]);
  expect(ranInNoJob.map(({ file, name }) => [file, name])).toEqual([['suite.test.mjs', 'needs Windows']]);
  expect(ranInNoJob[0].skips.flatMap((skip) => skip.jobs)).toEqual(['exfat', 'ext4', 'non-root']);
  expect(ranOnlyOnFakes.map(({ name }) => name)).toEqual(['needs Windows, or a fake of it']);
});
