import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createFake, decorate, entry, readOnly, requiresHardlinks, snapshotTree, unlistable, without } from 'everyfs';
import { encodeReparsePoint, FileAttribute, VolumeFlag } from 'everyfs/win32';
import { describe, expect, test } from 'vitest';
import { codeOf, EVERY_HOST, testOn } from './support.js';

const TREE = { file: 'data', folder: {} };

describe('readOnly', () => {
  testOn(EVERY_HOST, 'every change fails, in every form', TREE, async (host, at) => {
    const before = snapshotTree(host, { modes: true });
    const { fs } = decorate(host, readOnly());
    const [file, folder, fresh] = ['file', 'folder', 'new'].map(at);
    const changes = [
      ['writeFile', file, ''],
      ['appendFile', fresh, 'a'],
      ['open', file, 'r+'],
      ['open', file, fs.constants.O_TRUNC],
      ['truncate', file],
      ['mkdir', fresh],
      ['mkdtemp', fresh],
      ['rmdir', folder],
      ['unlink', file],
      ['rename', file, fresh],
      ['link', file, fresh],
      ['symlink', 'file', fresh],
      ['copyFile', file, fresh],
      ['chmod', file, 0o400],
      ['lchown', file, -1, -1],
      ['utimes', file, 1, 1],
      ['access', file, fs.constants.W_OK],
    ];
    for (const [name, ...args] of changes) {
      expect(
        codeOf(() => fs[`${name}Sync`](...args)),
        name,
      ).toBe('EROFS');
      await expect(promisify(fs[name])(...args)).rejects.toMatchObject({ code: 'EROFS' });
      await expect(fs.promises[name](...args)).rejects.toMatchObject({ code: 'EROFS' });
    }
    await expect(pipeline(fs.createReadStream(file), fs.createWriteStream(fresh))).rejects.toThrow('EROFS');
    expect(fs.readFileSync(file, 'utf8')).toBe('data');
    expect(snapshotTree(host, { modes: true })).toEqual(before);
  });

  testOn(EVERY_HOST, 'a descriptor is no way round', TREE, (host, at) => {
    const { fs } = decorate(host, readOnly());
    const [own, earlier] = [fs.openSync(at('file'), 'r'), host.fs.openSync(at('file'), 'r+')];
    expect(codeOf(() => fs.fchmodSync(own, 0o400))).toBe('EROFS');
    expect(codeOf(() => fs.futimesSync(own, 1, 1))).toBe('EROFS');
    expect(codeOf(() => fs.writeSync(own, 'x'))).toMatch(/EBADF|EPERM/);
    expect(codeOf(() => fs.ftruncateSync(own))).toMatch(/EINVAL|EPERM/);
    expect(codeOf(() => fs.writeSync(earlier, 'x'))).toBe('EROFS');
    expect(codeOf(() => fs.ftruncateSync(earlier))).toBe('EROFS');
    for (const fd of [own, earlier]) fs.closeSync(fd);
    expect(snapshotTree(host)).toEqual(TREE);
  });

  testOn(EVERY_HOST, 'a wrong path keeps its own error', TREE, (host, at) => {
    const { fs } = decorate(host, readOnly());
    expect(fs.mkdirSync(at('folder'), { recursive: true })).toBeUndefined();
    expect(codeOf(() => fs.mkdirSync(at('folder')))).toBe('EEXIST');
    expect(codeOf(() => fs.writeFileSync(at('missing/a'), ''))).toBe('ENOENT');
    expect(codeOf(() => fs.chmodSync(at('missing'), 0))).toBe('ENOENT');
  });

  test('a device still takes writes', () => {
    expect(codeOf(() => decorate(createFake(), readOnly()).fs.writeFileSync('/dev/null', 'a'))).toBeUndefined();
  });

  test('it holds for the Win32 calls', () => {
    const { win32 } = decorate(createFake('windows', { tree: TREE }), readOnly());
    const changes = [
      () => win32.setFileAttributes('file', FileAttribute.hidden),
      () => win32.setReparsePoint('folder', encodeReparsePoint({ kind: 'junction', target: 'C:\\' })),
      () => win32.deleteReparsePoint('folder'),
      () => win32.createSymbolicLink('new', 'file', 'file'),
      () => win32.createHardLink('new', 'file'),
      () => win32.deleteFile('file'),
      () => win32.removeDirectory('folder'),
    ];
    expect(changes.map(codeOf)).toEqual(changes.map(() => 'ERROR_WRITE_PROTECT'));
    expect(win32.getVolumeFlags('.') & VolumeFlag.readOnly).toBe(VolumeFlag.readOnly);
  });
});

describe('unlistable', () => {
  testOn(EVERY_HOST, 'names work and listings do not', TREE, async (host, at) => {
    const { fs } = decorate(host, unlistable());
    const code = host.platform === 'win32' ? 'EPERM' : 'EACCES';
    expect(fs.readFileSync(at('file'), 'utf8')).toBe('data');
    expect(codeOf(() => fs.readdirSync(host.root))).toBe(code);
    expect(codeOf(() => fs.watch(at('folder')))).toBe(code);
    await expect(fs.promises.opendir(at('folder'))).rejects.toMatchObject({ code });
    expect(codeOf(() => fs.readdirSync(at('missing')))).toBe('ENOENT');
  });
});

describe('without', () => {
  testOn(EVERY_HOST, 'no new links, and old ones work', { ...TREE, old: entry.link('file') }, (host, at) => {
    requiresHardlinks(host);
    const { fs } = decorate(host, without('symlinks', 'hardlinks'));
    expect(codeOf(() => fs.symlinkSync('file', at('new')))).toBe('EPERM');
    const code = { win32: 'EISDIR', darwin: 'ENOTSUP' }[host.platform] ?? 'EPERM';
    expect(codeOf(() => fs.linkSync(at('file'), at('new')))).toBe(code);
    expect(codeOf(() => fs.linkSync(at('missing'), at('new')))).toBe('ENOENT');
    expect([fs.existsSync(at('new')), fs.readFileSync(at('old'), 'utf8')]).toEqual([false, 'data']);
  });

  testOn(['memfs', 'linux', 'macos'], 'modes are neither kept nor enforced', {}, (host, at) => {
    const { fs } = decorate(host, without('unixModeBits'));
    fs.writeFileSync(at('a'), 'data', { mode: 0 });
    fs.chmodSync(at('a'), 0);
    fs.accessSync(at('a'), fs.constants.X_OK);
    expect([fs.statSync(at('a')).mode, fs.readFileSync(at('a'), 'utf8')]).toEqual([0o100777, 'data']);
    expect(codeOf(() => fs.chmodSync(at('missing'), 0))).toBe('ENOENT');
  });

  test('it holds for the Win32 calls, and junctions are a feature apart', () => {
    const fake = createFake('windows', { tree: TREE });
    const { win32, fs } = decorate(fake, without('symlinks', 'hardlinks'));
    const [symlink, junction] = ['symlink', 'junction'].map((kind) => encodeReparsePoint({ kind, target: 'C:\\' }));
    expect(codeOf(() => win32.createSymbolicLink('new', 'file', 'file'))).toBe('ERROR_PRIVILEGE_NOT_HELD');
    expect(codeOf(() => win32.setReparsePoint('folder', symlink))).toBe('ERROR_PRIVILEGE_NOT_HELD');
    expect(codeOf(() => win32.createHardLink('new', 'file'))).toBe('ERROR_INVALID_FUNCTION');
    expect(win32.getVolumeFlags('.') & VolumeFlag.hardLinks).toBe(0);
    fs.symlinkSync('folder', 'junction', 'junction');
    const noJunctions = decorate(fake, without('junctions')).win32;
    expect(codeOf(() => noJunctions.setReparsePoint('folder', junction))).toBe('ERROR_INVALID_FUNCTION');
  });
});
