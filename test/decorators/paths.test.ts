import { once } from 'node:events';
import { chroot, createFake, decorate, entry, pathFilter, requiresSymlinks, snapshotTree } from 'everyfs';
import { describe, expect, test } from 'vitest';
import { codeOf, EVERY_HOST, testOn } from './support.js';

describe('chroot', () => {
  const TREE = { file: 'outside', jail: { file: 'inside', a: { b: {} } } };

  testOn(EVERY_HOST, 'the folder is the root and the cwd', TREE, async (host) => {
    const { fs, path, root } = decorate(host, chroot('jail'));
    expect([root, path.resolve()]).toEqual(Array(2).fill(host.platform === 'win32' ? 'C:\\' : '/'));
    await fs.promises.writeFile('/new', 'data');
    expect(fs.readdirSync('.').sort()).toEqual(['a', 'file', 'new']);
    expect(['/..', 'a/b'].map((name) => fs.realpathSync.native(name))).toEqual([root, path.join(root, 'a', 'b')]);
    expect(fs.readdirSync(fs.mkdtempSync('/a/tmp-'))).toEqual([]);
    expect(() => fs.readFileSync('/missing')).toThrow(`open '${root}missing'`);
    expect([codeOf(() => fs.rmdirSync('/')), codeOf(() => fs.renameSync('/', '/a/c'))]).toEqual(['EBUSY', 'EBUSY']);
    expect(snapshotTree(host).jail.new).toBe('data');
  });

  testOn(EVERY_HOST, 'nothing leads out', TREE, (host, at) => {
    requiresSymlinks(host);
    host.fs.symlinkSync(host.root, at('jail/absolute'), 'dir');
    const { fs } = decorate(host, chroot('jail'));
    fs.symlinkSync('../../..', 'a/up', 'dir');
    fs.symlinkSync('/', 'a/top', 'dir');
    fs.symlinkSync('a/b', 'deep', 'dir');
    for (const path of ['../file', '/../file', 'a/../../file', 'a/up/file', 'a/top/file', 'deep/../../file']) {
      expect(fs.readFileSync(path, 'utf8'), path).toBe('inside');
    }
    expect([fs.existsSync(at('file')), fs.existsSync('absolute/file')]).toEqual([false, false]);
    codeOf(() => fs.writeFileSync('missing/../../made', ''));
    fs.symlinkSync('../dangling', 'link', 'file');
    fs.writeFileSync('link', 'data');
    expect([fs.readFileSync('/dangling', 'utf8'), host.fs.readdirSync(host.root)]).toEqual(['data', ['file', 'jail']]);
  });

  test('on Windows there is no other drive or share, and it holds for the Win32 calls', () => {
    const fake = createFake('windows', { tree: TREE, mounts: { 'D:\\': 'windows' } });
    const { fs, win32 } = decorate(fake, chroot('jail'));
    const paths = ['D:\\', 'D:', '\\\\server\\share', '\\\\?\\D:\\', '\\\\?\\C:\\file', 'c:file'];
    expect(paths.map((path) => fs.existsSync(path))).toEqual([false, false, false, false, true, true]);
    win32.deleteFile('..\\file');
    expect(() => win32.deleteFile('file')).toThrow("deleteFile 'file'");
    expect(snapshotTree(fake)).toEqual({ file: 'outside', jail: { a: { b: {} } } });
  });

  test("the host's limits and its order of errors are kept", () => {
    const { fs } = decorate(createFake('linux', { tree: TREE }), chroot());
    const long = `${'/.'.repeat(2100)}/file`;
    expect([codeOf(() => fs.statSync(long)), fs.realpathSync.native(long)]).toEqual(['ENAMETOOLONG', '/file']);
    fs.symlinkSync('loop/', 'loop');
    fs.chmodSync('file', 0);
    expect(codeOf(() => fs.copyFileSync('file', 'loop/a'))).toBe('EACCES');
    expect([codeOf(() => fs.writeFileSync('loop', '')), codeOf(() => fs.statSync('loop'))]).toEqual([
      'EISDIR',
      'ELOOP',
    ]);
  });

  test('on Windows, a link to the wrong kind of entry is not followed', () => {
    const { fs } = decorate(createFake('windows', { tree: TREE }), chroot());
    fs.symlinkSync('C:\\jail', 'to-folder', 'file');
    fs.symlinkSync('C:\\file', 'to-file', 'dir');
    const codes = ['to-folder', 'to-folder/file', 'to-file'].map((path) => codeOf(() => fs.statSync(path)));
    expect(codes).toEqual(['EPERM', 'EPERM', 'ENOENT']);
  });

  test('one chroot fits in another', () => {
    const { fs } = decorate(createFake('linux', { tree: TREE }), chroot('jail'), chroot('/a'));
    expect([fs.readdirSync('/..'), fs.realpathSync.native('b')]).toEqual([['b'], '/b']);
  });
});

describe('pathFilter', () => {
  const TREE = { open: 'data', secret: { key: 'data' } };
  const hideSecret = pathFilter((path) => !path.endsWith('secret'));

  testOn(
    EVERY_HOST,
    'a hidden folder is missing, through a link too',
    { ...TREE, link: entry.link('secret') },
    (host, at) => {
      const { fs } = decorate(host, hideSecret);
      expect(fs.readdirSync(host.root).sort()).toEqual(['link', 'open']);
      expect(['open', 'secret', 'secret/key', 'link/key'].filter((name) => fs.existsSync(at(name)))).toEqual(['open']);
      expect(codeOf(() => fs.unlinkSync(at('link/key')))).toBe('ENOENT');
      expect(codeOf(() => fs.copyFileSync(at('secret/key'), at('copy')))).toBe('ENOENT');
      expect(codeOf(() => fs.renameSync(at('open'), at('secret')))).toBe(
        host.platform === 'win32' ? 'EPERM' : 'EACCES',
      );
      expect(snapshotTree(host)).toMatchObject(TREE);
    },
  );

  testOn(['macos', 'windows', 'exfat'], 'another spelling does not reach it', TREE, (host) => {
    expect([host, decorate(host, hideSecret)].map(({ fs }) => fs.existsSync('SECRET/key'))).toEqual([true, false]);
  });

  test('nor does a stream, a verbatim path or a Win32 call', () => {
    const { fs, win32, root } = decorate(createFake('windows', { tree: { secret: 'data' } }), hideSecret);
    expect(['secret::$DATA', `\\\\?\\${root}\\secret`].filter((path) => fs.existsSync(path))).toEqual([]);
    expect(codeOf(() => win32.deleteFile('secret'))).toBe('ERROR_FILE_NOT_FOUND');
  });

  test('a watcher hears nothing of it', async () => {
    const fake = createFake('linux', { tree: TREE });
    const watcher = decorate(fake, hideSecret).fs.watch('.', { recursive: true });
    for (const name of ['secret/key', 'open']) fake.fs.unlinkSync(name);
    expect(await once(watcher, 'change')).toEqual(['rename', 'open']);
    watcher.close();
  });

  testOn(EVERY_HOST, 'a list of what to keep need not name the root', TREE, (host) => {
    const { fs } = decorate(
      host,
      pathFilter((path) => path.endsWith('open')),
    );
    expect(fs.readdirSync(host.root)).toEqual(['open']);
  });

  testOn(EVERY_HOST, 'a path can stand for another', TREE, (host, at) => {
    const config = host.path.resolve('/no-such-folder/app.conf');
    const { fs } = decorate(
      host,
      pathFilter((path) => (path === config ? at('secret/key') : path)),
    );
    expect(fs.readFileSync('/no-such-folder/app.conf', 'utf8')).toBe('data');
    expect(fs.readFileSync(at('open'), 'utf8')).toBe('data');
  });

  test('a filter that answers nothing is named', () => {
    const { fs } = decorate(
      createFake(),
      pathFilter(() => {}),
    );
    expect(() => fs.statSync('a')).toThrow('must return true, false or a path, but gave undefined');
  });
});
