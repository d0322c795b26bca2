import { canonicalPath, canonicalPathInTree, canonicalPaths, canonicalPathsInTree, createFake, entry } from 'everyfs';
import { expect, test } from 'vitest';
import { callsOf } from '../links/support.js';

const tree = { Src: { 'ReadMe.md': '', 'Caf\u00e9': '' }, Alias: entry.link('Src') };

test.each([
  ['macos', 'src/readme.MD', 'Src/ReadMe.md'],
  ['macos', 'src/cafe\u0301', 'Src/Caf\u00e9'],
  ['macos', 'SRC/New/readme.md', 'Src/New/readme.md'],
  ['macos', 'src/readme.md/below', 'Src/ReadMe.md/below'],
  ['macos', './alias/..//src/', './Alias/..//Src/'],
  ['macos', '/users/USER/project/alias/readme.md', '/Users/user/project/Alias/ReadMe.md'],
  ['windows', 'c:\\users/USER\\project\\src', 'C:\\Users/user\\project\\Src'],
  ['windows', 'src\\cafe\u0301', 'Src\\cafe\u0301'],
  ['linux', 'src/readme.md', 'src/readme.md'],
  ['linux', 'Src/readme.md', 'Src/readme.md'],
] as const)('on %s, %s is %s', (profile, typed, spelled) => {
  expect(canonicalPath(typed, { host: createFake(profile, { tree }) })).toBe(spelled);
});

test('the host decides among names that only it keeps apart', () => {
  const host = createFake('windows', { tree: { '\u00df': '', ss: '' } });
  expect(canonicalPaths(['SS', '\u00df'], { host })).toEqual(['ss', '\u00df']);
});

test('a folder that cannot be listed keeps its names as typed, and the walk goes on', () => {
  const host = createFake('macos', { tree: { Locked: entry.folder({ Inner: { File: '' } }, { mode: 0o100 }) } });
  expect(canonicalPath('locked/inner/file', { host })).toBe('Locked/inner/File');
});

test('the bulk form lists each folder once', () => {
  const paths = ['src/readme.md', 'SRC/README.md', './Src/new', 'src/new/deeper', 'src/new/other'];
  const calls = callsOf(createFake('macos', { tree }), (host) => canonicalPaths(paths, { host }));
  expect(calls.filter(({ call }) => call === 'scandir')).toHaveLength(3);
});

test('in a tree, an exact match wins and a missing tail stays', () => {
  const twins = { a: { File: '' }, A: { other: '', OTHER: '' } };
  const typed = ['a/file', 'A/Other', 'A/other', 'a/New/file', 'a/../A/file', '../a/file'];
  const spelled = ['a/File', 'A/OTHER', 'A/other', 'a/New/file', 'a/../A/file', '../a/file'];
  expect(canonicalPathsInTree(twins, typed)).toEqual(spelled);
  expect(canonicalPathInTree(tree, 'SRC/CAFE\u0301')).toBe('Src/Caf\u00e9');
});

test('an empty path, or one path for many, is refused', () => {
  expect(() => canonicalPath('')).toThrow('not empty');
  expect(() => canonicalPaths('a' as any)).toThrow('needs an array');
});
