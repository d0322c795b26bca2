import realFs from 'node:fs';
import { createFake, defineProfile, features, NotModelledError } from 'everyfs';
import { describe, expect, test } from 'vitest';
import { PROFILE_NAMES } from '../../src/fakes/profiles/index.js';
import { outcome } from './support.js';

describe.each(PROFILE_NAMES)('%s', (profile) => {
  test('starts in an empty, writable root', () => {
    const fake = createFake(profile);
    expect(fake.fs.readdirSync(fake.root)).toEqual([]);
    expect([fake.cwd(), fake.path.resolve(), fake.fs.realpathSync.native('.')]).toEqual(Array(3).fill(fake.root));
    fake.fs.writeFileSync('a.txt', 'hello');
    expect(fake.fs.readFileSync(fake.path.join(fake.root, 'a.txt'), 'utf8')).toBe('hello');
    expect(outcome(() => fake.fs.mkdtempSync(fake.path.join(fake.profile.folders.temp, 'x')))).toBe('ok');
  });

  test('takes names that mean something to JavaScript as ordinary ones', () => {
    const { fs } = createFake(profile);
    expect(fs.existsSync('constructor')).toBe(false);
    for (const name of ['__proto__', 'constructor', '0']) fs.writeFileSync(name, name);
    expect(fs.readdirSync('.').sort()).toEqual(['0', '__proto__', 'constructor']);
    expect(fs.readFileSync('__proto__', 'utf8')).toBe('__proto__');
  });

  test('chdir moves relative paths and host.path with it', () => {
    const fake = createFake(profile, { tree: { a: { 'f.txt': 'x' } } });
    fake.chdir('a');
    expect(fake.fs.readFileSync('f.txt', 'utf8')).toBe('x');
    expect(fake.path.resolve('f.txt')).toBe(fake.path.join(fake.root, 'a', 'f.txt'));
    expect(() => fake.chdir('nowhere')).toThrow(expect.objectContaining({ code: 'ENOENT', syscall: 'chdir' }));
  });
});

test('a tree far deeper than the stack can be made, walked and moved', () => {
  const fake = createFake();
  for (let depth = 0; depth < 20_000; depth++) {
    fake.fs.mkdirSync('d');
    fake.chdir('d');
  }
  expect(fake.cwd()).toHaveLength(fake.root.length + 40_000);
  expect(outcome(() => fake.fs.renameSync(`${fake.root}/d`, 'x'))).toBe('EINVAL');
  fake.fs.renameSync(`${fake.root}/d`, `${fake.root}/e`);
  expect(fake.fork().cwd().startsWith(`${fake.root}/e/d/`)).toBe(true);
});

test('a descriptor means nothing to the real disk or to another fake', () => {
  const [one, other] = [createFake(), createFake()];
  const fd = one.fs.openSync('a', 'w');
  other.fs.openSync('a', 'w');
  expect(outcome(() => realFs.fstatSync(fd))).toBe('EBADF');
  expect(outcome(() => other.fs.fstatSync(fd))).toBe('EBADF');
});

test('maxOpenFiles gives EMFILE, and leaks are named', () => {
  const fake = createFake('linux', { maxOpenFiles: 2 });
  const [a, b] = ['a', 'b'].map((name) => fake.fs.openSync(name, 'w'));
  expect(outcome(() => fake.fs.writeFileSync('c', ''))).toBe('EMFILE');
  expect(outcome(() => fake.fs.readdirSync('.'))).toBe('EMFILE');
  expect(() => fake.assertNoOpenFiles()).toThrow('2 files are still open:\n  a\n  b');
  fake.fs.closeSync(a);
  expect(fake.fs.openSync('c', 'w')).toBe(a);
  [a, b].forEach((fd) => fake.fs.closeSync(fd));
  expect(() => fake.assertNoOpenFiles()).not.toThrow();
});

test('what is not modelled says so', () => {
  const O_TMPFILE = 0o20200000;
  expect(() => createFake().fs.openSync('.', O_TMPFILE | 2)).toThrow(NotModelledError);
  expect(() => createFake('windows').fs.openSync('\\\\.\\pipe\\x', 'r')).toThrow(/does not model the device/);
  expect(() => createFake('macos').makeCaseSensitive('.')).toThrow(/makeCaseSensitive: everyfs does not model/);
});

test.each([
  [() => createFake('window'), 'Unknown profile "window". Did you mean "windows"?'],
  [() => createFake('win32'), 'Did you mean "windows"?'],
  [() => defineProfile({ extends: 'linux', errors: { denied: 'EWHAT' } }), 'errors.denied must be a code'],
  [() => createFake('windows', { tree: { 'a?': '' } }), "This host may not allow the name 'a?'"],
  [() => createFake({ tree: {} }), "Expected a profile's name or the result of defineProfile"],
  [() => createFake('linux', { capacty: 1 }), 'Unknown option "capacty". Did you mean "capacity"?'],
  [() => createFake('linux', { capacity: -1 }), 'capacity must be a whole number, 0 or more, but is -1'],
  [() => createFake('linux', { umask: '022' }), "umask must be a whole number from 0 to 511, but is '022'"],
  [() => createFake('linux', { user: 'alice' }), "user must be 'root' or { uid, gid, groups }"],
  [() => createFake('linux', { clock: () => new Date() }), 'What the clock returns must be a number'],
  [() => createFake('linux', { mounts: { usb: 'exfat' } }), 'The path of a mount must be absolute'],
  [() => createFake('windows', { mounts: { '/usb': 'exfat' } }), 'must be absolute, such as D:\\'],
  [() => createFake('linux', { mounts: { '/x': { readonly: true } } }), 'Did you mean "readOnly"?'],
  [() => defineProfile({}), 'defineProfile needs a profile to extend'],
  [() => defineProfile({ extends: 'linux', casefolding: 'unicode' }), 'Did you mean "caseFolding"?'],
  [() => defineProfile({ extends: 'linux', caseFolding: true }), 'must be one of none, unicode, upcase-table'],
  [() => defineProfile({ extends: 'linux', errors: { denied: 13 } }), 'errors.denied must be a code'],
  [() => defineProfile({ extends: 'linux', platform: 'win32' }), 'pathSyntax on win32 must be windows'],
])('bad input is named: %#', (action, message) => {
  expect(action).toThrow(message);
});

test('defineProfile changes only the rules given, and survives JSON', () => {
  const profile = defineProfile({ extends: 'linux', maxNameLength: 8, errors: { nameTooLong: 'EINVAL' } });
  for (const { fs } of [createFake(profile), createFake(JSON.parse(JSON.stringify(profile)))]) {
    expect(outcome(() => fs.writeFileSync('12345678', ''))).toBe('ok');
    expect(outcome(() => fs.writeFileSync('123456789', ''))).toBe('EINVAL');
    expect(outcome(() => fs.unlinkSync('.'))).toBe('EISDIR');
  }
});

test('inode numbers can differ by spelling', () => {
  const { fs } = createFake(defineProfile({ extends: 'macos', inodeNumbers: 'per-spelling' }), { tree: { a: '' } });
  expect(fs.statSync('A').ino).not.toBe(fs.statSync('a').ino);
  expect(fs.fstatSync(fs.openSync('A')).ino).toBe(fs.statSync('A').ino);
});

test('a probe needs no right to the root, and leaves the clock alone', () => {
  let ticks = 0;
  const fake = createFake('linux', { clock: () => ticks++ }).asUser({ uid: 2000 });
  const before = ticks;
  expect(features.symlinks.available(fake)).toBe(true);
  expect(ticks).toBe(before);
  expect(outcome(() => fake.fs.mkdirSync('a'))).toBe('EACCES');
});
