import { runInNewContext } from 'node:vm';
import { buildTree, createFake, cygwinSymlinks, decorate, entry, faults, hostFrom, snapshotTree } from 'everyfs';
import { isJunction, isSymlink, junction, link, linkKind, readLink, removeLink, reparseTag } from 'everyfs/links';
import { encodeCygwinLink, FileAttribute, ReparseTag } from 'everyfs/win32';
import { memfs } from 'memfs';
import { describe, expect, test } from 'vitest';
import { createHost, driverOf } from '../../src/host/host.js';
import { errorOf, project, writesOf } from './support.js';

describe('choosing a kind', () => {
  test.each([
    ['linux', 'file-symlink', 'dir-symlink'],
    ['macos', 'file-symlink', 'dir-symlink'],
    ['windows', 'file-symlink', 'dir-symlink'],
    ['windows-unprivileged', 'hardlink', 'junction'],
  ] as const)('auto on %s makes a %s and a %s', (profile, forFile, forFolder) => {
    const host = project(profile);
    expect(link('../a.txt', 'out/file', { host })).toMatchObject({ kind: forFile, action: 'created' });
    expect(link('../v1', 'out/folder', { host })).toMatchObject({ kind: forFolder, action: 'created' });
    expect([linkKind('out/file', { host }), linkKind('out/folder', { host })]).toEqual([forFile, forFolder]);
    expect(host.fs.readFileSync('out/file', 'utf8')).toBe('A');
    expect(host.fs.readFileSync('out/folder/app', 'utf8')).toBe('1');
  });

  test('the result names the kinds that were refused', () => {
    const { refused } = link('v1', 'current', { host: project('windows-unprivileged') });
    expect(refused).toMatchObject([{ kind: 'dir-symlink', code: 'EPERM' }]);
  });

  test('an exact kind has no fallback, and a fallback keeps its order', () => {
    const host = project('windows-unprivileged');
    expect(errorOf(() => link('a.txt', 'x', { host, kind: 'file-symlink' })).code).toBe('EPERM');
    expect(link('a.txt', 'x', { host, fallback: ['junction', 'copy', 'hardlink'] }).kind).toBe('copy');
    expect(link('a.txt', 'y', { host, fallback: ['junction', 'hardlink', 'copy'] }).kind).toBe('hardlink');
  });

  test('where no kind is possible it throws, or warns if asked to', () => {
    const host = project('exfat');
    const before = snapshotTree(host);
    expect(() => link('a.txt', 'x', { host })).toThrow(/refused each kind\n {2}file-symlink: .*\n {2}hardlink: /);
    expect(link('a.txt', 'x', { host, ifImpossible: 'warn' })).toMatchObject({
      kind: undefined,
      action: 'skipped',
      warning: expect.stringContaining('refused each kind'),
    });
    expect(snapshotTree(host)).toEqual(before);
  });

  test('a full disk or a missing folder is neither a refusal nor a warning', () => {
    const host = decorate(project('linux'), faults({ call: 'symlink', code: 'ENOSPC' }));
    expect(errorOf(() => link('a.txt', 'x', { host, ifImpossible: 'warn' })).code).toBe('ENOSPC');
    const windows = project('windows-unprivileged');
    expect(errorOf(() => link('../v1', 'no/x', { host: windows, ifImpossible: 'warn' })).code).toBe('ENOENT');
  });

  test('a hard link across volumes falls back', () => {
    const host = createFake('linux', { tree: { 'a.txt': 'A' }, mounts: { '/mnt/other': 'linux' } });
    const made = link(`${host.root}/a.txt`, '/mnt/other/a', { host, kind: 'hardlink', fallback: ['copy'] });
    expect(made).toMatchObject({ kind: 'copy', refused: [{ code: 'EXDEV' }] });
  });

  test('a symlink call that reports success and makes nothing is a refusal', () => {
    const { fs } = memfs({ '/p/a.txt': 'A' });
    const host = hostFrom({ ...fs, symlinkSync() {} }, { root: '/p' });
    expect(link('a.txt', '/p/x', { host })).toMatchObject({ kind: 'hardlink', refused: [{ code: 'ENOTSUP' }] });
  });

  test.each([
    ['v1', 'hardlink', 'EISDIR'],
    ['v1', 'file-symlink', 'EISDIR'],
    ['a.txt', 'junction', 'ENOTDIR'],
    ['a.txt', 'dir-symlink', 'ENOTDIR'],
    ['gone', 'hardlink', 'ENOENT'],
    ['gone', 'copy', 'ENOENT'],
  ] as const)('%s as a %s is %s before any write', (target, kind, code) => {
    const fake = project('windows');
    link('v2', 'x', { host: fake });
    const attempt = (host) => expect(errorOf(() => link(target, 'x', { host, kind, overwrite: true })).code).toBe(code);
    expect(writesOf(fake, attempt)).toEqual([]);
  });
});

describe('targets', () => {
  test.each([
    ['linux', 'hardlink'],
    ['linux', 'copy'],
    ['windows', 'hardlink'],
    ['windows', 'file-symlink'],
  ] as const)('on %s, the .. of a %s starts where its folder really is', (profile, kind) => {
    const tree = { 'a.txt': 'outer', deep: { 'a.txt': 'inner', er: {} }, shortcut: entry.link('deep/er') };
    const host = createFake(profile, { tree });
    link('../a.txt', 'shortcut/x', { host, kind });
    expect(host.fs.readFileSync('shortcut/x', 'utf8')).toBe('inner');
  });

  test('a hard link to a symlink is one to its file', () => {
    const host = project('linux');
    link('a.txt', 'soft', { host });
    link('../soft', 'out/hard', { host, kind: 'hardlink' });
    expect(host.fs.lstatSync('out/hard').ino).toBe(host.fs.lstatSync('a.txt').ino);
  });

  test('a dangling link needs an exact kind on Windows alone', () => {
    expect(link('later', 'x', { host: project('linux') }).kind).toBe('file-symlink');
    const host = project('windows');
    expect(() => link('later', 'x', { host })).toThrow(/ENOENT.*cannot guess/);
    link('later', 'x', { host, kind: 'dir-symlink' });
    expect(linkKind('x', { host })).toBe('dir-symlink');
    buildTree(host, { 'later/a': 'text' });
    expect(host.fs.readFileSync('x/a', 'utf8')).toBe('text');
  });

  test.each(['linux', 'macos', 'windows'] as const)('a link that would lead to itself is refused on %s', (profile) => {
    const host = project(profile);
    buildTree(host, { current: entry.link('v1'), alias: entry.link('current') });
    link('a.txt', 'hard', { host, kind: 'hardlink' });
    const before = snapshotTree(host);
    const loops = [
      ['current', 'current'],
      ['current/app', 'current'],
      ['alias', 'current'],
      ['new', 'new'],
      [profile === 'linux' ? 'hard' : 'HARD', 'hard'],
    ];
    for (const [target, path] of loops) {
      expect(errorOf(() => link(target, path, { host, overwrite: true, fallback: [] })).code).toBe('ELOOP');
    }
    expect(snapshotTree(host)).toEqual(before);
  });

  test('a copy follows links, and refuses a loop or itself', () => {
    const host = project('linux');
    link('../a.txt', 'v1/a', { host });
    link('v1', 'copy', { host, kind: 'copy' });
    expect(snapshotTree(host, { dir: 'copy' })).toEqual({ a: 'A', app: '1' });
    expect(errorOf(() => link('.', 'v1/inner', { host, kind: 'copy' })).code).toBe('EINVAL');
    link('.', 'v2/self', { host });
    expect(errorOf(() => link('v2', 'endless', { host, kind: 'copy' })).code).toBe('ELOOP');
    expect(host.fs.existsSync('endless')).toBe(false);
  });

  test.each([
    [['', 'x'], /the target must be a string that is not empty/],
    [['a.txt', ''], /the path must be a string that is not empty/],
    [['a.txt', 'x\0'], /no NUL/],
    [['a.txt', 'x', { kind: 'soft' }], /kind must be one of "auto"/],
    [['a.txt', 'x', { fallback: 'copy' }], /fallback must be an array/],
    [['a.txt', 'x', { fallback: ['auto'] }], /each fallback must be one of/],
    [['a.txt', 'x', { overwite: true }], /Did you mean "overwrite"/],
    [['a.txt', 'x', { overwrite: 'no' }], /overwrite must be one of true, false/],
  ] as any[])('%j is refused', ([target, path, options], message) => {
    expect(() => link(target, path, { host: project('linux'), ...options })).toThrow(message);
  });

  test.each([
    ['a.txt/x', 'ENOTDIR'],
    ['a.txt:stream', 'EINVAL'],
  ])('Windows has no place for a link at %s', (path, code) => {
    expect(errorOf(() => link('b.txt', path, { host: project('windows'), ifImpossible: 'warn' })).code).toBe(code);
  });

  test('a host in place of the options is refused, and does not mean the real disk', () => {
    expect(() => linkKind('x', project('linux') as any)).toThrow('pass the host as { host }');
  });
});

describe.each(['linux', 'windows', 'windows-unprivileged'] as const)('overwrite on %s', (profile) => {
  test('replaces a link of either type with one of either type', () => {
    const host = project(profile);
    link('v1', 'x', { host });
    expect(() => link('v2', 'x', { host })).toThrow(/EEXIST.*overwrite: true/);
    for (const [target, through, data] of [
      ['v2', 'x/app', '2'],
      ['a.txt', 'x', 'A'],
      ['b.txt', 'x', 'B'],
      ['v1', 'x/app', '1'],
    ]) {
      expect(link(target, 'x', { host, overwrite: true }).action).toBe('replaced');
      expect(host.fs.readFileSync(through, 'utf8')).toBe(data);
    }
    removeLink('x', { host });
    expect(snapshotTree(host)).toEqual(snapshotTree(project(profile)));
  });

  test.each(['b.txt', 'v2', 'out'])('never replaces the real %s', (path) => {
    const attempt = (host) => expect(() => link('v1', path, { host, overwrite: true })).toThrow(/EEXIST.*a real f/);
    expect(writesOf(project(profile), attempt)).toEqual([]);
  });

  test.each(['a.txt', 'v1'])('leaves a right link to %s alone', (target) => {
    const fake = project(profile);
    const { kind } = link(target, 'x', { host: fake });
    const again = (host) =>
      expect(link(`./${target}`, 'x/', { host, overwrite: true })).toMatchObject({ kind, action: 'unchanged' });
    expect(writesOf(fake, again)).toEqual([]);
  });
});

describe('replacement', () => {
  const retarget = (host) => link('v2', 'x', { host, overwrite: true });
  function linked(profile: 'linux' | 'windows') {
    const host = project(profile);
    link('v1', 'x', { host });
    return host;
  }

  test('is one rename on POSIX', () => {
    expect(writesOf(linked('linux'), retarget).map((write) => write.call)).toEqual(['symlink', 'rename']);
  });

  test('works where a rename replaces nothing', () => {
    const host = decorate(linked('linux'), faults({ call: 'rename', nth: 1, code: 'EEXIST' }));
    expect(retarget(host).action).toBe('replaced');
    expect(host.fs.readFileSync('x/app', 'utf8')).toBe('2');
  });

  test("on memfs moves the link, where memfs's own rename would move the target", () => {
    const host = hostFrom(memfs({ '/p/v1/app': '1', '/p/v2/app': '2' }).fs, { root: '/p' });
    link('v1', '/p/x', { host });
    link('v2', '/p/x', { host, overwrite: true });
    expect(snapshotTree(host)).toEqual({
      v1: { app: '1' },
      v2: { app: '2' },
      x: entry.link('v2', { kind: 'dir-symlink' }),
    });
  });

  test('mends a Windows symlink of the wrong kind', () => {
    const host = project('windows');
    host.fs.symlinkSync('v2', 'x', 'file');
    expect(retarget(host)).toMatchObject({ action: 'replaced', kind: 'dir-symlink' });
  });

  test('on Windows puts the old link back', () => {
    const fake = linked('windows');
    const before = snapshotTree(fake);
    expect(errorOf(() => retarget(decorate(fake, faults({ call: 'rename', nth: 3, code: 'EIO' })))).code).toBe('EIO');
    expect(snapshotTree(fake)).toEqual(before);
  });

  test('a clean-up error does not hide the first error', () => {
    const rules = faults([
      { call: 'rename', code: 'EIO' },
      { call: 'unlink', code: 'EBUSY' },
    ]);
    const error = errorOf(() => retarget(decorate(linked('linux'), rules)));
    expect(error).toMatchObject({ code: 'EIO', syscall: 'rename', cleanupErrors: [{ code: 'EBUSY' }] });
    expect(error.message).toMatch(/^EIO.*\nNot all could be undone: EBUSY/);
  });

  test("a clean-up error shows too on errors of another realm, as a real disk's are under Jest", () => {
    const failing = (code: string) => () => {
      throw Object.assign(runInNewContext('new Error()'), { code, message: `${code}: failed` });
    };
    const fake = linked('linux');
    const fs = { ...fake.fs, renameSync: failing('EIO'), unlinkSync: failing('EBUSY') };
    const error = errorOf(() => retarget({ ...fake, fs }));
    expect(error).toMatchObject({ code: 'EIO', cleanupErrors: [{ code: 'EBUSY' }] });
    expect(error.message).toBe('EIO: failed\nNot all could be undone: EBUSY: failed');
  });

  test('an old link that cannot be deleted is a warning', () => {
    const host = decorate(linked('windows'), faults({ call: 'rmdir', code: 'EBUSY' }));
    expect(retarget(host)).toMatchObject({ action: 'replaced', warning: expect.stringContaining('.everyfs-') });
  });
});

describe('existing links', () => {
  test('Windows tells junctions from symlinks', () => {
    const host = project('windows');
    junction.create('v1', 'j', { host });
    link(`${host.root}\\v1`, 's', { host });
    const describeLink = (path) =>
      [isJunction, junction.exists, isSymlink, reparseTag].map((ask) => ask(path, { host }));
    expect(describeLink('j')).toEqual([true, true, false, ReparseTag.mountPoint]);
    expect(describeLink('s')).toEqual([false, false, true, ReparseTag.symlink]);
    expect(describeLink('v1')).toEqual([false, false, false, undefined]);
    expect(junction.target('j', { host })).toBe(`${host.root}\\v1`);
    expect(() => junction.target('s', { host })).toThrow(/EINVAL.*not a junction/);
    expect(() => junction.delete('s', { host })).toThrow(/EINVAL.*not a junction/);
    junction.delete('j', { host });
    expect([junction.exists('j', { host }), host.fs.existsSync('v1/app')]).toEqual([false, true]);
  });

  test('a junction is right in whatever case its target is typed', () => {
    const host = project('windows');
    junction.create('v1', 'j', { host });
    expect(junction.create('V1', 'J', { host }).action).toBe('unchanged');
  });

  test('junction.create makes no symlink in its place', () => {
    const host = project('linux');
    expect(errorOf(() => junction.create('v1', 'j', { host })).code).toBe('ENOTSUP');
    expect(host.fs.existsSync('j')).toBe(false);
  });

  test('removeLink picks rmdir or unlink, and a trailing slash does not reach the target', () => {
    const fake = project('windows');
    buildTree(fake, { folder: entry.link('v1'), file: entry.link('a.txt') });
    const callsToRemove = (path) => writesOf(fake, (host) => removeLink(path, { host })).map((write) => write.call);
    expect([callsToRemove('folder\\'), callsToRemove('file')]).toEqual([['rmdir'], ['unlink']]);
    expect(snapshotTree(fake)).toEqual(snapshotTree(project('windows')));
  });

  test.each([removeLink, readLink])('$name refuses what is no link', (call) => {
    const host = project('linux');
    const codes = ['a.txt', 'out', 'gone'].map((path) => errorOf(() => call(path, { host })).code);
    expect(codes).toEqual(['EINVAL', 'EINVAL', 'ENOENT']);
  });

  test('without koffi, all but reparseTag still works', () => {
    const fake = project('windows');
    const needsKoffi = () => {
      throw Object.assign(new Error('Install koffi'), { code: 'ERR_EVERYFS_NEEDS_KOFFI' });
    };
    const inner: any = driverOf(fake);
    const win32 = new Proxy({}, { get: () => needsKoffi });
    const withoutKoffi = new Proxy({} as any, {
      get: (_, name) => (name === 'win32' ? win32 : (inner[name]?.bind?.(inner) ?? inner[name])),
    });
    const host = createHost({ name: 'no koffi', root: fake.root, driver: withoutKoffi });
    for (const [target, kind] of [
      ['v1', 'junction'],
      ['v2', 'dir-symlink'],
      ['a.txt', 'file-symlink'],
      ['b.txt', 'hardlink'],
    ] as const) {
      link(target, 'x', { host, kind, overwrite: true });
      expect(link(target, 'x', { host, kind })).toMatchObject({ kind, action: 'unchanged' });
    }
    removeLink('x', { host });
    expect(link('a.txt', 'x', { host, kind: 'cygwin', fallback: ['copy'] }).kind).toBe('copy');
    expect(() => reparseTag('x', { host })).toThrow('Install koffi');
  });
});

describe('Cygwin links', () => {
  test('on Windows one is a marker with the system attribute', () => {
    const host = project('windows-unprivileged');
    expect(link(`${host.root}\\v1`, 'x', { host, fallback: ['cygwin'] }).kind).toBe('cygwin');
    expect(host.fs.readFileSync('x')).toEqual(encodeCygwinLink('/cygdrive/c/Users/user/project/v1'));
    expect(readLink('x', { host })).toBe(`${host.root}\\v1`);
    expect(decorate(host, cygwinSymlinks()).fs.readFileSync('x/app', 'utf8')).toBe('1');
    host.win32!.setFileAttributes('x', FileAttribute.normal);
    expect(linkKind('x', { host })).toBeUndefined();
  });

  test('the byte form is read, and a text that starts like one is no link', () => {
    const tree = { old: encodeCygwinLink('a.txt', { encoding: 'bytes' }), text: '!<symlink> starts a Cygwin link' };
    const host = createFake('exfat', { tree });
    expect([readLink('old', { host }), linkKind('text', { host })]).toEqual(['a.txt', undefined]);
  });

  test('the older shortcut counts only while it is read-only', () => {
    const header = Buffer.alloc(76);
    header.write('4c0000000114020000000000c0000000000000460c', 'hex');
    header[60] = 1;
    const field = (text: string) => Buffer.concat([Buffer.of(text.length, 0), Buffer.from(text)]);
    const shortcut = Buffer.concat([header, field('v1/app'), field('v1\\app')]);
    const host = createFake('windows', { tree: { 'x.lnk': shortcut } });
    expect(linkKind('x.lnk', { host })).toBeUndefined();
    host.fs.chmodSync('x.lnk', 0o444);
    expect([linkKind('x.lnk', { host }), readLink('x.lnk', { host })]).toEqual(['cygwin', 'v1\\app']);
    removeLink('x.lnk', { host });
    expect(snapshotTree(host)).toEqual({});
  });
});
