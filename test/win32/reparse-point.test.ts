import * as fc from 'fast-check';
import { decodeReparsePoint, encodeReparsePoint, ReparseDataError, ReparseTag } from 'everyfs/win32';
import { describe, expect, test } from 'vitest';

const VOLUME = 'Volume{0b9c1a52-0000-0000-0000-100000000000}\\';
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const roundTrip = (point) => decodeReparsePoint(encodeReparsePoint(point));

function reasonOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof ReparseDataError) return error.reason;
    throw error;
  }
}

describe('the layout of MS-FSCC', () => {
  test('a junction has NUL-ended names that its lengths leave out', () => {
    const bytes = Buffer.concat([hex('030000a0 2400 0000 0000 1000 1200 0800'), utf16('\\??\\C:\\d\0C:\\d\0')]);
    expect(encodeReparsePoint({ kind: 'junction', target: 'C:\\d' })).toEqual(bytes);
  });

  test('a relative symlink has flag 1', () => {
    const bytes = Buffer.concat([hex('0c0000a0 1c00 0000 0000 0800 0800 0800 01000000'), utf16('..\\a..\\a')]);
    expect(encodeReparsePoint({ kind: 'symlink', target: '../a' })).toEqual(bytes);
  });

  test('the print name may come first', () => {
    const bytes = Buffer.concat([hex('0c0000a0 2400 0000 0800 1000 0000 0800 00000000'), utf16('C:\\d\\??\\C:\\d')]);
    expect(decodeReparsePoint(bytes)).toEqual({
      kind: 'symlink',
      tag: ReparseTag.symlink,
      target: 'C:\\d',
      substituteName: '\\??\\C:\\d',
      printName: 'C:\\d',
      relative: false,
    });
  });

  test("a third party's tag has a GUID that the length leaves out", () => {
    const data = Buffer.alloc(19, 7);
    const bytes = encodeReparsePoint({ kind: 'opaque', tag: 0x1234, data });
    expect(bytes.subarray(0, 8)).toEqual(hex('34120000 0300 0000'));
    expect(decodeReparsePoint(bytes)).toEqual({ kind: 'opaque', tag: 0x1234, data });
  });
});

test.each([
  ['symlink', 'C:\\dir\\', '\\??\\C:\\dir\\', 'C:\\dir\\'],
  ['symlink', '\\\\?\\C:\\dir', '\\??\\C:\\dir', 'C:\\dir'],
  ['symlink', 'c:/dir/a', '\\??\\c:\\dir\\a', 'c:\\dir\\a'],
  ['symlink', '\\\\server\\share\\a', '\\??\\UNC\\server\\share\\a', '\\\\server\\share\\a'],
  ['symlink', '\\\\?\\UNC\\server\\share', '\\??\\UNC\\server\\share', '\\\\server\\share'],
  ['symlink', `\\\\?\\${VOLUME}`, `\\??\\${VOLUME}`, `\\??\\${VOLUME}`],
  ['symlink', '\\rooted', '\\rooted', '\\rooted'],
  ['junction', '\\\\?\\D:\\a\\', '\\??\\D:\\a\\', 'D:\\a\\'],
  ['junction', '\\??\\D:', '\\??\\D:', 'D:'],
  ['volume-mount', `\\\\?\\${VOLUME}`, `\\??\\${VOLUME}`, `\\\\?\\${VOLUME}`],
])('a %s to %s', (kind, given, substituteName, target) => {
  expect(roundTrip({ kind, target: given })).toMatchObject({ kind, substituteName, target });
});

test('a print name is kept apart from the target', () => {
  expect(roundTrip({ kind: 'junction', target: 'C:\\a', printName: '' })).toMatchObject({
    target: 'C:\\a',
    printName: '',
  });
});

test('WSL links and app execution aliases', () => {
  expect(encodeReparsePoint({ kind: 'wsl-symlink', target: '/é' })).toEqual(hex('1d0000a0 0700 0000 02000000 2fc3a9'));
  const alias = { kind: 'app-exec-link', target: 'C:\\Apps\\py.exe', packageId: 'Py_1', appId: 'Py_1!App' };
  expect(roundTrip(alias)).toEqual({ ...alias, tag: ReparseTag.appExecLink, appType: '0' });
});

test('a cloud placeholder, and a WSL link of the first version, are no links', () => {
  expect(decodeReparsePoint(hex('1a300090 0200 0000 abcd'))).toEqual({
    kind: 'opaque',
    tag: 0x9000301a,
    data: hex('abcd'),
  });
  expect(decodeReparsePoint(hex('1d0000a0 0400 0000 01000000')).kind).toBe('opaque');
});

test('16 KiB is the limit, to the byte', () => {
  const ofLength = (length: number) => () => encodeReparsePoint({ kind: 'symlink', target: 'x'.repeat(length) });
  expect(ofLength(4091)()).toHaveLength(16384);
  expect(reasonOf(ofLength(4092))).toBe('too-large');
  expect(reasonOf(ofLength(100_000))).toBe('too-large');
  expect(reasonOf(() => decodeReparsePoint(Buffer.alloc(16385)))).toBe('too-large');
});

test.each([
  { kind: 'junction', target: 'relative' },
  { kind: 'junction', target: '\\\\server\\share' },
  { kind: 'volume-mount', target: 'C:\\' },
  { kind: 'symlink', target: '' },
  { kind: 'symlink', target: 'a\0b' },
  { kind: 'symlink', target: 'C:relative' },
  { kind: 'wsl-symlink', target: '\ud800' },
])('%j cannot be encoded', (point) => {
  expect(reasonOf(() => encodeReparsePoint(point))).toBe('invalid-target');
});

test('an argument of the wrong type is named', () => {
  expect(() => encodeReparsePoint({ kind: 'hardlink', target: 'a' })).toThrow('Unknown reparse point kind "hardlink"');
  expect(() => encodeReparsePoint({ kind: 'symlink' })).toThrow('a string as target');
  expect(() => decodeReparsePoint('0c0000a0')).toThrow('needs a Buffer or Uint8Array');
});

test.each([
  ['a reserved tag', '00000000 0000 0000', 'invalid-tag'],
  ['bytes past the declared length', '1a000090 0000 0000 ff', 'inconsistent'],
  ['a name past the end', '030000a0 0a00 0000 0000 0400 0000 0000 6100', 'inconsistent'],
  ['half a UTF-16 unit', '030000a0 0a00 0000 0000 0100 0000 0000 6100', 'inconsistent'],
  ['an empty target', '030000a0 0800 0000 0000 0000 0000 0000', 'inconsistent'],
  ['an alias with one string', '1b000080 0800 0000 03000000 6100 0000', 'inconsistent'],
  ['a symlink without flags', '0c0000a0 0800 0000 0000 0000 0000 0000', 'truncated'],
])('%s is refused', (_, bytes, reason) => {
  expect(reasonOf(() => decodeReparsePoint(hex(bytes)))).toBe(reason);
});

describe('fuzzing', () => {
  const unit = fc.integer({ min: 0x80, max: 0xffff }).map((code) => String.fromCharCode(code));
  const name = fc.string({ unit: fc.oneof(unit, fc.constantFrom(...'aZ. 😀')), minLength: 1 });
  const under = (...starts: string[]) => fc.tuple(fc.constantFrom(...starts), name).map((parts) => parts.join(''));
  const points = fc.oneof(
    fc.record({ kind: fc.constant('symlink'), target: under('', '..\\', 'C:\\', '\\\\server\\share\\') }),
    fc.record({ kind: fc.constant('junction'), target: under('C:\\'), printName: name }),
    fc.record({ kind: fc.constant('wsl-symlink'), target: name.map((text) => text.toWellFormed()) }),
    fc.record({ kind: fc.constant('app-exec-link'), target: under('C:\\'), packageId: name, appId: name }),
  );

  test('any name comes back as it went in, lone surrogates too', async () => {
    const property = fc.property(points, (point) => {
      expect(roundTrip(point)).toMatchObject({ ...point });
      expect(encodeReparsePoint(roundTrip(point))).toEqual(encodeReparsePoint(point));
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('every cut is reported as one', async () => {
    const property = fc.property(points.map(encodeReparsePoint), fc.nat(), (bytes, cut) => {
      return reasonOf(() => decodeReparsePoint(bytes.subarray(0, cut % bytes.length))) === 'truncated';
    });
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test('damaged bytes decode or give a typed error, and nothing outside them is read', async () => {
    const edits = fc.array(fc.tuple(fc.oneof(fc.nat(23), fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const seen = new Set();
    const decodeAmong = (bytes: Buffer, fill: number) => {
      const padding = Buffer.alloc(33, fill);
      let point;
      const reason = reasonOf(
        () => (point = decodeReparsePoint(Buffer.concat([padding, bytes, padding]).subarray(33, -33))),
      );
      seen.add(reason ?? point.kind);
      return JSON.stringify(reason ?? point);
    };
    const property = fc.property(points.map(encodeReparsePoint), edits, (bytes, changes) => {
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      return decodeAmong(bytes, 0) === decodeAmong(bytes, 0x41);
    });
    await fc.assert(property, { seed: 1, numRuns: 10_000 });
    // Six kinds and three reasons: the damage reaches every branch.
    expect(seen.size).toBe(9);
  });
});
