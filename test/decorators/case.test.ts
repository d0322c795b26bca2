import { once } from 'node:events';
import {
  caseInsensitive,
  createFake,
  decorate,
  defineProfile,
  entry,
  snapshotTree,
  strictCase,
  unlistable,
} from 'everyfs';
import { describe, expect, test } from 'vitest';
import { codeOf, EVERY_HOST, testOn } from './support.js';

const TREE = { Src: { 'Button.ts': 'old' } };

describe('caseInsensitive', () => {
  testOn(EVERY_HOST, 'any spelling finds a name, and the first is kept', TREE, async (host, at) => {
    const { fs } = decorate(host, caseInsensitive());
    await fs.promises.writeFile(at('SRC/button.TS'), 'new');
    fs.mkdirSync(at('src/Deep/Er'), { recursive: true });
    expect(codeOf(() => fs.mkdirSync(at('src')))).toBe('EEXIST');
    expect(fs.existsSync(at('SRC/DEEP/er'))).toBe(true);
    expect(fs.realpathSync.native(at('src/deep'))).toBe(host.path.join(host.root, 'Src', 'Deep'));
    expect(snapshotTree(host)).toEqual({ Src: { 'Button.ts': 'new', Deep: { Er: {} } } });
  });

  testOn(EVERY_HOST, 'a rename can change case alone', TREE, (host, at) => {
    const { fs } = decorate(host, caseInsensitive());
    fs.renameSync(at('src/BUTTON.ts'), at('SRC/button.ts'));
    fs.renameSync(at('Src'), at('src'));
    expect(snapshotTree(host)).toEqual({ src: { 'button.ts': 'old' } });
  });

  testOn(EVERY_HOST, "a link's target is folded too", TREE, (host, at) => {
    const { fs } = decorate(host, unlistable(), caseInsensitive());
    fs.symlinkSync(at('SRC'), at('Link'), 'junction');
    expect(fs.readFileSync(at('LINK/button.ts'), 'utf8')).toBe('old');
    fs.unlinkSync(at('link'));
    expect(snapshotTree(host)).toEqual(TREE);
  });

  test('macOS folds fully and ignores normalization; Windows does neither', () => {
    const fake = createFake('linux', { tree: { straße: '', 'caf\u00e9': '' } });
    const finds = (like) =>
      ['STRASSE', 'cafe\u0301', 'CAF\u00c9'].map((name) =>
        decorate(fake, caseInsensitive({ like })).fs.existsSync(name),
      );
    expect([finds('macos'), finds('windows')]).toEqual([
      [true, true, true],
      [false, false, true],
    ]);
  });

  test('where the host already has twins, an exact match wins', () => {
    const { fs } = decorate(createFake('linux', { tree: { README: 'upper', readme: 'lower' } }), caseInsensitive());
    expect(['README', 'readme', 'ReadMe'].map((name) => fs.readFileSync(name, 'utf8'))).toEqual([
      'upper',
      'lower',
      'upper',
    ]);
  });

  test('a watcher and the Win32 calls take any spelling', async () => {
    const fake = createFake(defineProfile({ extends: 'windows', name: 'exact', caseFolding: 'none' }), { tree: TREE });
    const { fs, win32 } = decorate(fake, caseInsensitive({ like: 'windows' }));
    const watcher = fs.watch('SRC');
    win32.deleteFile(`\\\\?\\${fake.root}\\SRC\\BUTTON.TS`);
    expect(await once(watcher, 'change')).toEqual(['rename', 'Button.ts']);
    watcher.close();
  });
});

describe('strictCase', () => {
  testOn(EVERY_HOST, 'only the spelling on the disk finds a name', TREE, (host, at) => {
    const { fs } = decorate(host, strictCase());
    expect(fs.readFileSync(at('Src/Button.ts'), 'utf8')).toBe('old');
    expect(fs.existsSync(at('Src/button.ts'))).toBe(false);
    expect(codeOf(() => fs.statSync(at('src/Button.ts')))).toBe('ENOENT');
    expect(codeOf(() => fs.writeFileSync(at('src/new'), ''))).toBe('ENOENT');
    expect(codeOf(() => fs.unlinkSync(at('Src/BUTTON.ts')))).toBe('ENOENT');
    fs.renameSync(at('Src'), at('src'));
    expect(fs.readdirSync(host.root)).toEqual(['src']);
  });

  testOn(['macos', 'windows', 'exfat'], 'a twin cannot be made, and the first is unharmed', TREE, (host, at) => {
    const { fs } = decorate(host, strictCase());
    fs.writeFileSync(at('other'), '');
    expect(codeOf(() => fs.writeFileSync(at('Src/button.ts'), 'new'))).toBe('EEXIST');
    expect(codeOf(() => fs.renameSync(at('other'), at('Src/button.ts')))).toBe('EEXIST');
    expect(snapshotTree(host)).toEqual({ ...TREE, other: '' });
  });

  testOn(
    ['macos', 'windows'],
    'a link with a misspelled target dangles',
    { ...TREE, link: entry.link('src') },
    (host) => {
      const { fs } = decorate(host, strictCase());
      expect([host.fs.existsSync('link/Button.ts'), fs.existsSync('link/Button.ts')]).toEqual([true, false]);
      expect(fs.readlinkSync('link')).toBe('src');
    },
  );

  test('normalization counts, a drive letter does not, and it holds for the Win32 calls', () => {
    const mac = decorate(createFake('macos', { tree: { 'caf\u00e9': '' } }), strictCase());
    expect(['caf\u00e9', 'cafe\u0301'].map((name) => mac.fs.existsSync(name))).toEqual([true, false]);
    const { fs, win32, root } = decorate(createFake('windows', { tree: TREE }), strictCase());
    expect([root.replace('C:', 'c:'), root.toUpperCase()].map((path) => fs.existsSync(path))).toEqual([true, false]);
    expect(codeOf(() => win32.getFileAttributes('SRC'))).toBe('ERROR_FILE_NOT_FOUND');
  });
});
