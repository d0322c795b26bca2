import { createFake, decorate, entry, snapshotTree, windowsRename } from 'everyfs';
import { expect, test } from 'vitest';
import { codeOf, testOn } from './support.js';

const TREE = { a: 'a', b: 'b', locked: entry.file('', { mode: 0o444 }), empty: {}, full: { inner: 'inner' } };
const NAMES = ['a', 'b', 'locked', 'empty', 'full', 'full/inner', 'new', 'missing/new'];

test.for([undefined, 'a', 'full/inner'])('every rename ends as on the Windows fake, with %s open', (open) => {
  for (const from of NAMES) {
    for (const to of NAMES) {
      const [expected, actual] = ['windows', 'linux'].map((profile) => {
        const host = decorate(createFake(profile, { tree: TREE }), windowsRename());
        if (open) host.fs.openSync(open, 'r');
        return { code: codeOf(() => host.fs.renameSync(from, to)), tree: snapshotTree(host) };
      });
      expect(actual, `${from} to ${to}`).toEqual(expected);
    }
  }
});

testOn(['real', 'memfs', 'macos'], 'a reader blocks a rename until it closes', TREE, async (host, at) => {
  const { fs } = decorate(host, windowsRename());
  const reader = await fs.promises.open(at('a'));
  await expect(fs.promises.rename(at('b'), at('a'))).rejects.toMatchObject({ code: 'EPERM' });
  fs.renameSync(at('a'), at('empty/a'));
  expect(codeOf(() => fs.renameSync(at('empty'), at('new')))).toBe('EPERM');
  await reader.close();
  fs.renameSync(at('b'), at('empty/a'));
  fs.renameSync(at('empty'), at('full/inner'));
  expect(snapshotTree(host)).toEqual({ locked: '', full: { inner: { a: 'b' } } });
});

test('a file opened through a link counts where it really is', () => {
  const { fs } = decorate(createFake('linux', { tree: { ...TREE, link: entry.link('full') } }), windowsRename());
  fs.openSync('link/inner', 'r');
  expect(['full', 'link'].map((name) => codeOf(() => fs.renameSync(name, 'new')))).toEqual(['EPERM', undefined]);
});

test('a change of case alone is no rename over a folder', () => {
  const { fs } = decorate(createFake('macos', { tree: { dir: {} } }), windowsRename());
  fs.renameSync('dir', 'DIR');
  expect(fs.readdirSync('.')).toEqual(['DIR']);
});
