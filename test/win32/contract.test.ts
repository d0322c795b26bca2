import { createFake, createTempHost, NotApplicable, requiresSymlinks } from 'everyfs';
import { test } from 'everyfs/vitest';
import { loadWin32 } from 'everyfs/win32';
import { describe, expect } from 'vitest';
import { CLAUSES, runClause } from './contract.js';

describe.each(Object.keys(CLAUSES))('%s', (name) => {
  test('on the fake', () => {
    const fake = createFake('windows');
    runClause(name, fake, fake.win32);
  });

  test('on kernel32', async () => {
    if (process.platform !== 'win32') throw new NotApplicable('kernel32 is part of Windows');
    await using host = await createTempHost();
    if (name.startsWith('symlink:')) requiresSymlinks(host);
    runClause(name, host, loadWin32());
  });
});

test('off Windows, a real call says what to use', () => {
  if (process.platform === 'win32') throw new NotApplicable('this is Windows');
  expect(() => loadWin32().getFileAttributes('a')).toThrow("use createFake('windows').win32");
});
