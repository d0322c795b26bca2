import * as fc from 'fast-check';
import { decodeCygwinLink, decodeCygwinShortcut, encodeCygwinLink } from 'everyfs/win32';
import { expect, test } from 'vitest';
import { fromCygwinPath, toCygwinPath } from '../../src/win32/cygwin.js';

const latin1 = (text: string) => Buffer.from(text, 'latin1');

function field(content: Buffer, length = content.length) {
  return Buffer.concat([Buffer.of(length & 0xff, length >> 8), content]);
}

function shortcut(flags: number, ...fields: Buffer[]) {
  const header = Buffer.alloc(76);
  header.write('4c0000000114020000000000c000000000000046', 'hex');
  header.writeUInt32LE(flags, 20);
  header.writeUInt32LE(1, 60);
  return Buffer.concat([header, ...fields]);
}

const described = [field(latin1('../a')), field(latin1('..\\a'))];

test('both forms of the marker file', () => {
  expect(encodeCygwinLink('a/é')).toEqual(latin1('!<symlink>\xff\xfea\0/\0\xe9\0\0\0'));
  expect(encodeCygwinLink('a/é', { encoding: 'bytes' })).toEqual(latin1('!<symlink>a/\xc3\xa9\0'));
  expect(decodeCygwinLink(latin1('!<symlink>\xff\xfea\0/\0\xe9\0\0\0'))).toBe('a/é');
  expect(decodeCygwinLink(latin1('!<symlink>a/\xc3\xa9\0'))).toBe('a/é');
  expect(decodeCygwinLink(latin1('!<symlink>no-nul'))).toBe('no-nul');
});

test.each(['', 'text', '!<symlink>', '!<symlink>\xff\xfe', '!<socket >1', `!<symlink>${'x'.repeat(4096)}`])(
  'content %# is no link',
  (content) => expect(decodeCygwinLink(latin1(content))).toBeUndefined(),
);

test('a target that Cygwin could not read is refused', () => {
  expect(decodeCygwinLink(encodeCygwinLink('x'.repeat(4095)))).toHaveLength(4095);
  expect(() => encodeCygwinLink('x'.repeat(4096))).toThrow('4095 bytes at most');
  expect(() => encodeCygwinLink('')).toThrow('not empty');
  expect(() => encodeCygwinLink('a', { encoding: 'utf8' })).toThrow("'utf16' or 'bytes'");
});

test('a shortcut gives its description, or the whole target where one is appended', () => {
  expect(decodeCygwinShortcut(shortcut(0xc, ...described))).toBe('../a');
  expect(decodeCygwinShortcut(shortcut(0xd, field(Buffer.alloc(9, 1)), ...described))).toBe('../a');
  const whole = Buffer.from('\ufeff../語\0', 'utf16le');
  expect(decodeCygwinShortcut(shortcut(0xc, ...described, field(whole, whole.length - 2)))).toBe('../語');
});

test("Explorer's shortcuts, devices and cut files are no links", () => {
  expect(decodeCygwinShortcut(shortcut(0x9b, ...described))).toBeUndefined();
  expect(decodeCygwinShortcut(shortcut(0xc, field(latin1(':\\0:c4:11b6')), field(latin1('x'))))).toBeUndefined();
  const bytes = shortcut(0xc, ...described);
  for (let cut = 0; cut < bytes.length; cut++) expect(decodeCygwinShortcut(bytes.subarray(0, cut))).toBeUndefined();
});

test('no content makes a reader throw or give an empty target', async () => {
  const tails = fc.uint8Array({ max: 6, maxLength: 40 }).map((bytes) => Buffer.from(bytes));
  const property = fc.property(tails, fc.constantFrom(0xc, 0xd), (tail, flags) => {
    return decodeCygwinShortcut(shortcut(flags, tail)) !== '' && decodeCygwinLink(latin1(`!<symlink>${tail}`)) !== '';
  });
  await fc.assert(property, { seed: 1, numRuns: 5000 });
});

test.each([
  ['C:\\a\\b', '/cygdrive/c/a/b'],
  ['..\\a', '../a'],
  ['\\\\server\\share', '//server/share'],
])('%s is %s to Cygwin', (windows, cygwin) => {
  expect([toCygwinPath(windows), fromCygwinPath(cygwin)]).toEqual([cygwin, windows]);
});
