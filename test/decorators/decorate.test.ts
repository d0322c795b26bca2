import fs from 'node:fs';
import {
  caseInsensitive,
  chroot,
  createFake,
  createTempHost,
  cygwinSymlinks,
  decorate,
  faults,
  features,
  ProbeError,
  readOnly,
  strictCase,
  trace,
  unlistable,
  windowsRename,
  without,
} from 'everyfs';
import { test } from 'everyfs/vitest';
import { describe, expect } from 'vitest';
import { codeOf, HOSTS } from './support.js';

test('a decorated host is another view of the same files', () => {
  const fake = createFake();
  const view = decorate(fake, readOnly(), without('symlinks'));
  fake.fs.writeFileSync('a', 'data');
  expect(view.fs.readFileSync('a', 'utf8')).toBe('data');
  expect(view).toMatchObject({ name: 'linux+readOnly+without(symlinks)', root: fake.root, platform: 'linux' });
});

test("it follows the host's cwd", () => {
  const fake = createFake('windows', { tree: { sub: { a: '' } } });
  const view = decorate(fake, strictCase());
  fake.chdir('sub');
  expect([view.fs.existsSync('a'), view.path.resolve('a')]).toEqual([true, `${fake.root}\\sub\\a`]);
});

test('the last decorator sees a call first', () => {
  const [below, above] = [[], []];
  codeOf(() => decorate(createFake(), trace(below), readOnly(), trace(above)).fs.mkdirSync('a'));
  expect([below.join(), above.join()]).toEqual(['', "mkdir('a', 0o777) -> EROFS"]);
});

test('disposing of it removes a temp folder', async () => {
  const view = decorate(await createTempHost(), readOnly());
  await view[Symbol.asyncDispose]();
  expect(fs.existsSync(view.root)).toBe(false);
});

test('a mistake is named', () => {
  expect(() => decorate(createFake(), readOnly)).toThrow('call it, as in readOnly()');
  expect(() => decorate(createFake(), undefined)).toThrow('needs decorators such as readOnly(), but got undefined');
  expect(() => decorate(fs, readOnly())).toThrow('Expected a host');
  expect(() => without('hardLinks')).toThrow("did you mean 'hardlinks'?");
  expect(() => caseInsensitive({ like: 'linux' })).toThrow("'macos' or 'windows'");
  expect(() => decorate(createFake(), chroot('missing'))).toThrow('chroot needs a folder that exists');
  expect(() => trace()).toThrow('an array to fill or a function');
});

describe('probes see the decoration', () => {
  test.for([
    ['linux', 'caseInsensitiveCasePreserving', caseInsensitive()],
    ['memfs', 'caseInsensitiveCasePreserving', caseInsensitive()],
    ['linux', 'normalizationInsensitive', caseInsensitive()],
    ['macos', 'caseSensitive', strictCase()],
    ['windows', 'caseSensitive', strictCase()],
    ['linux', 'symlinks', without('symlinks')],
    ['windows', 'symlinks', without('symlinks')],
    ['windows', 'junctions', without('junctions')],
    ['windows', 'hardlinks', without('hardlinks')],
    ['macos', 'hardlinks', without('hardlinks')],
    ['memfs', 'unixModeBits', without('unixModeBits')],
    ['linux', 'executableBit', without('unixModeBits')],
    ['linux', 'renameOverOpenFile', windowsRename()],
    ['linux', 'symlinks', faults({ call: 'symlink', code: 'EPERM' })],
    ['exfat', 'symlinks', cygwinSymlinks()],
    ['windows-unprivileged', 'symlinks', cygwinSymlinks()],
  ])('on %s, the answer for %s turns round', ([name, feature, decorator]) => {
    const host = HOSTS[name]?.() ?? createFake(name);
    expect(features[feature].available(decorate(host, decorator))).toBe(!features[feature].available(host));
    expect(host.fs.readdirSync(host.root)).toEqual([]);
  });

  test('a read-only host is an error, and no skip', () => {
    expect(() => features.symlinks.available(decorate(createFake(), readOnly()))).toThrow(ProbeError);
  });

  test('a probe works in a chroot, and where it cannot list', () => {
    for (const host of [HOSTS.memfs(), HOSTS.windows()]) {
      expect(features.symlinks.available(decorate(host, chroot(), unlistable()))).toBe(true);
      expect(host.fs.readdirSync(host.root)).toEqual([]);
    }
  });

  test('a probe is not traced, and uses up no fault', () => {
    const log = [];
    const host = decorate(HOSTS.memfs(), faults({ call: 'mkdir', nth: 1 }), trace(log));
    expect([features.symlinks.available(host), log]).toEqual([true, []]);
    expect(codeOf(() => host.fs.mkdirSync(`${host.root}/a`))).toBe('EIO');
  });
});
