import fs from 'node:fs';
import { features, requiresPermissionsEnforced } from 'everyfs';
import { test } from 'everyfs/vitest';
import { expect } from 'vitest';
import { PROFILE_NAMES } from '../../src/fakes/profiles/index.js';
import { answersIn, FAKES } from '../probes/answers.js';
import { everyfs } from '../runners/run-node.js';

test('probe --json answers for each folder, and leaves it as it was', ({ host }) => {
  fs.mkdirSync(`${host.root}/a`);
  const { status, stdout } = everyfs(['probe', '.', 'a', '--json'], { cwd: host.root });
  expect(status).toBe(0);
  const symlinks = features.symlinks.check(host);
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    hosts: ['.', 'a'].map((name) => ({ name, features: { symlinks } })),
  });
  expect(host).toMatchTree({ a: {} });
});

test('matrix shows this machine beside every profile', () => {
  const [real, ...fakes] = JSON.parse(everyfs(['matrix', '--json']).stdout).hosts;
  expect(real.name).toBe('real');
  expect(Object.fromEntries(fakes.map((fake) => [fake.name, answersIn(fake)]))).toEqual(FAKES);
  const row = /^junctions .*/m.exec(everyfs(['matrix']).stdout)![0].split(/ +/);
  expect(row.slice(2)).toEqual(PROFILE_NAMES.map((name) => (name.startsWith('windows') ? 'yes' : 'no')));
});

test('one host is shown with its evidence, in colour only when asked', () => {
  const args = ['probe', '--profile', 'windows-unprivileged'];
  expect(everyfs(args, { env: { FORCE_COLOR: '1' } }).stdout).toMatch(/^symlinks +no +symlink failed with EPERM$/m);
  expect(everyfs(args, { env: { FORCE_COLOR: '1', NO_COLOR: '' } }).stdout).toContain('\x1b[31mno\x1b[0m');
  expect(everyfs([...args, '--markdown']).stdout).toContain('| `symlinks` | **no** | `symlink failed with EPERM` |');
});

test('--require exits with 1 for a missing feature, in either spelling', () => {
  expect(everyfs(['probe', '--profile=macos', '--require=case-insensitive,caseInsensitive']).status).toBe(0);
  const { status, stderr } = everyfs(['probe', '--profile=exfat', '--require', 'long-paths', '--require=hardlinks']);
  expect([status, stderr]).toEqual([1, 'everyfs: exfat lacks hardlinks: link failed with EPERM\n']);
});

test('matrix --require is about this machine, and the profiles that are named', () => {
  const status = features.hardlinks.available() ? 0 : 1;
  expect(everyfs(['matrix', '--require=hardlinks']).status).toBe(status);
  expect(everyfs(['matrix', '--require=hardlinks', '--profile=exfat']).status).toBe(1);
});

test.each([
  [['prob'], 'Unknown command "prob". Did you mean probe?'],
  [['probe', '--jsn'], 'Unknown option --jsn. Did you mean --json?'],
  [['probe', '--require'], '--require needs a value'],
  [['probe', '--require=,'], '--require needs a value'],
  [['probe', '--require=simlinks'], 'Unknown feature "simlinks". Did you mean symlinks?'],
  [['matrix', '--profile=mac'], 'Unknown profile "mac". Did you mean macos?'],
  [['probe', '--json', '--markdown'], 'Choose one of --json and --markdown'],
  [['probe', 'no\nfolder'], 'no\\nfolder does not exist'],
  [['probe', 'package.json'], 'package.json is not a folder'],
])('%j gets one line and exit code 2', (args, message) => {
  expect(everyfs(args)).toEqual({ status: 2, stdout: '', stderr: `everyfs: ${message}\n` });
});

test('an unwritable folder gets one line and exit code 2', ({ host }) => {
  requiresPermissionsEnforced();
  fs.chmodSync(host.root, 0o555);
  const stderr = `everyfs: ${host.root} is not writable (EACCES)\n`;
  expect(everyfs(['probe', host.root])).toEqual({ status: 2, stdout: '', stderr });
});

test('--help lists the commands, and a command its options', () => {
  expect(everyfs(['--help']).stdout).toMatch(/probe .*\n +matrix /);
  expect(everyfs(['probe', 'absent', '-h'])).toMatchObject({ status: 0, stdout: expect.stringContaining('--require') });
  expect(everyfs(['--version']).stdout).toMatch(/^\d+\.\d+\.\d+/);
});
