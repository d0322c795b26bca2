import { createTempHost, MissingDependency, NotApplicable } from 'everyfs';
import { test } from 'everyfs/vitest';
import { expect } from 'vitest';
import { loadPosix } from '../../src/win32/posix.js';

function requirePosix() {
  if (process.platform === 'win32') throw new NotApplicable('Windows has no libc with these calls');
  const posix = loadPosix();
  if (!posix) throw new MissingDependency('koffi', { evidence: 'it did not load' });
  return posix;
}

test('mkfifo makes a FIFO, and fails as node:fs does', async () => {
  const posix = requirePosix();
  await using host = await createTempHost();
  const path = `${host.root}/pipe-é`;
  posix.mkfifo(path, 0o600);
  expect(host.fs.statSync(path).mode).toBe(0o010600);
  expect(() => posix.mkfifo(path)).toThrow(expect.objectContaining({ code: 'EEXIST', syscall: 'mkfifo', path }));
});

test('pathconf gives the longest name that can be made', async () => {
  const posix = requirePosix();
  await using host = await createTempHost();
  const longest = `${host.root}/${'n'.repeat(posix.pathconf(host.root, 'NAME_MAX'))}`;
  host.fs.mkdirSync(longest);
  expect(() => host.fs.mkdirSync(`${longest}n`)).toThrow('ENAMETOOLONG');
  expect(() => posix.pathconf(`${host.root}/missing`, 'NAME_MAX')).toThrow('ENOENT');
});
