import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { loadKoffi } from '../../src/win32/koffi.js';
import { loadPosix } from '../../src/win32/posix.js';

// Under Jest, the error for a missing module is made outside the realm of the tests.
vi.mock('node:module', () => ({
  createRequire: () => () => {
    throw runInNewContext(`new Error("Cannot find module 'koffi'")`);
  },
}));

test('a missing koffi is known as missing, whichever realm its error is from', () => {
  expect(loadPosix()).toBeUndefined();
  expect(loadKoffi()).toBeInstanceOf(Error);
  expect(loadKoffi()).toMatchObject({ message: "Cannot find module 'koffi'" });
});
