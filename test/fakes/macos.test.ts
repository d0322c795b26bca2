import { createFake } from 'everyfs';
import { expect, test } from 'vitest';
import { foldFor } from '../../src/fakes/profiles/folding.js';
import { resolveProfile } from '../../src/fakes/profiles/index.js';
import { outcome } from './support.js';

const [NFC, NFD] = ['caf\u00e9', 'cafe\u0301'];

test.each([
  ['macos', NFC, NFD.toUpperCase(), [NFC]],
  ['macos', NFD, NFC, [NFD]],
  ['macos', 'straße', 'STRASSE', ['straße']],
  ['macos', 'ς', 'Σ', ['ς']],
  ['macos', 'i', 'ı', ['i', 'ı']],
  ['macos-case-sensitive', NFC, NFD, [NFC]],
  ['macos-case-sensitive', 'A', 'a', ['A', 'a']],
  ['macos-hfs', NFC, NFC.toUpperCase(), [NFD]],
  ['macos-hfs', '\u2126', 'a', ['a', '\u2126']],
  ['linux', NFC, NFD, [NFD, NFC]],
])('on %s, writing %s and then %s leaves %j', (profile, first, second, listing) => {
  const { fs } = createFake(profile);
  for (const name of [first, second]) fs.writeFileSync(name, '');
  expect(fs.readdirSync('.')).toEqual(listing);
});

test.each(['macos', 'windows', 'exfat'])('on %s every key folds to itself, which lookups rely on', (profile) => {
  const fold = foldFor(resolveProfile(profile));
  const unstable = [];
  for (let point = 0; point < 0x20000; point++) {
    const key = fold(`a${String.fromCodePoint(point)}`);
    if (fold(key) !== key) unstable.push(point);
  }
  expect(unstable).toEqual([]);
});

test('a name that is not UTF-8 is kept, refused or escaped', () => {
  const listing = (profile) => {
    const { fs } = createFake(profile);
    fs.writeFileSync(Buffer.from('a\xff', 'latin1'), '');
    return fs.readdirSync('.', 'latin1');
  };
  expect(listing('linux')).toEqual(['a\xff']);
  expect(listing('macos-hfs')).toEqual(['a%FF']);
  expect(() => listing('macos')).toThrow(expect.objectContaining({ code: 'EILSEQ', errno: -92 }));
});

test('limits and error numbers are those of Darwin', () => {
  const { fs } = createFake('macos', { tree: { full: { a: '' } } });
  expect(outcome(() => fs.writeFileSync('é'.repeat(255), ''))).toBe('ok');
  expect(outcome(() => fs.statSync('./'.repeat(511) + '.'))).toBe('ok');
  expect(() => fs.statSync('./'.repeat(512))).toThrow(expect.objectContaining({ code: 'ENAMETOOLONG', errno: -63 }));
  expect(() => fs.rmdirSync('full')).toThrow(expect.objectContaining({ code: 'ENOTEMPTY', errno: -66 }));
  for (let hop = 1; hop <= 33; hop++) fs.symlinkSync(hop === 1 ? 'full' : `${hop - 1}`, `${hop}`);
  expect(fs.existsSync('32')).toBe(true);
  expect(() => fs.statSync('33')).toThrow(expect.objectContaining({ code: 'ELOOP', errno: -62 }));
});

test('a trailing slash reaches through a link, even for rmdir', () => {
  const remove = (profile) => {
    const { fs } = createFake(profile, { tree: { dir: {} } });
    fs.symlinkSync('dir', 'link');
    return [outcome(() => fs.rmdirSync('link/')), ...fs.readdirSync('.')];
  };
  expect(remove('macos')).toEqual(['ok', 'link']);
  expect(remove('linux')).toEqual(['ENOTDIR', 'dir', 'link']);
});

test('link follows a symlink, lchmod changes one, and realpath.native gives the stored case', () => {
  const { fs, root } = createFake('macos', { tree: { File: '' } });
  fs.symlinkSync('file', 'link');
  fs.linkSync('link', 'hard');
  fs.lchmodSync('link', 0o700);
  expect(fs.lstatSync('hard')).toMatchObject({ mode: 0o100644, nlink: 2 });
  expect(fs.lstatSync('link').mode).toBe(0o120700);
  expect([fs.realpathSync('link'), fs.realpathSync.native('link')]).toEqual([`${root}/file`, `${root}/File`]);
});

test('a rename that changes only case keeps the file, and changes the name where the system does', () => {
  const listing = (profile) => {
    const { fs } = createFake(profile, { tree: { a: 'x' } });
    fs.renameSync('a', 'A');
    return fs.readdirSync('.').join() + fs.readFileSync('A', 'utf8');
  };
  expect(['macos', 'windows', 'exfat'].map(listing)).toEqual(['Ax', 'Ax', 'ax']);
});
