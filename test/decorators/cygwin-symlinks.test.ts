import { createFake, cygwinSymlinks, decorate, faults, snapshotTree } from 'everyfs';
import { readLink } from 'everyfs/links';
import { decodeCygwinLink, encodeCygwinLink, FileAttribute } from 'everyfs/win32';
import { expect, test } from 'vitest';
import { codeOf, EVERY_HOST, testOn } from './support.js';

const TREE = { dir: { file: 'data' } };

testOn([...EVERY_HOST, 'exfat', 'windows-unprivileged'], 'a link is a marker file', TREE, async (host, at) => {
  const { fs } = decorate(host, cygwinSymlinks());
  await fs.promises.symlink('dir', at('link'), 'dir');
  expect([host.fs.lstatSync(at('link')).isFile(), decodeCygwinLink(host.fs.readFileSync(at('link')))]).toEqual([
    true,
    'dir',
  ]);
  expect([fs.readlinkSync(at('link')), fs.readFileSync(at('link/file'), 'utf8')]).toEqual(['dir', 'data']);
  expect([fs.lstatSync(at('link')).isSymbolicLink(), fs.statSync(at('link')).isDirectory()]).toEqual([true, true]);
  expect(fs.readdirSync(host.root, { withFileTypes: true }).map((entry) => entry.isSymbolicLink())).toEqual([
    false,
    true,
  ]);
  expect(fs.realpathSync.native(at('link'))).toBe(at('dir'));
  expect(codeOf(() => fs.symlinkSync('dir', at('link')))).toBe('EEXIST');
  fs.symlinkSync('loop', at('loop'), 'file');
  expect(codeOf(() => fs.statSync(at('loop')))).toBe('ELOOP');
  for (const name of ['link', 'loop']) fs.rmSync(at(name), { recursive: true });
  expect(snapshotTree(host)).toEqual(TREE);
});

test('on Windows a marker has the system attribute and a Cygwin path', () => {
  const fake = createFake('windows-unprivileged', { tree: { ...TREE, plain: encodeCygwinLink('dir') } });
  const { fs } = decorate(fake, cygwinSymlinks());
  fs.symlinkSync(`${fake.root}\\dir`, 'link');
  expect(fake.win32.getFileAttributes('link') & FileAttribute.system).toBe(FileAttribute.system);
  expect(decodeCygwinLink(fake.fs.readFileSync('link'))).toBe('/cygdrive/c/Users/user/project/dir');
  expect([fs.readlinkSync('link'), readLink('link', { host: fake })]).toEqual(Array(2).fill(`${fake.root}\\dir`));
  expect([fs.readdirSync('link'), fs.lstatSync('plain').isFile()]).toEqual([['file'], true]);
});

test('a link that cannot be written leaves no file', () => {
  const { fs } = decorate(createFake('exfat'), faults({ call: 'write', code: 'ENOSPC' }), cygwinSymlinks());
  expect([codeOf(() => fs.symlinkSync('a', 'link')), fs.readdirSync('.')]).toEqual(['ENOSPC', []]);
});
