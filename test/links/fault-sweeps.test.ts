import {
  buildTree,
  createFake,
  diffTrees,
  entry,
  hostFrom,
  snapshotTree,
  type Host,
  type ProfileName,
  type TreeSpec,
} from 'everyfs';
import { sweepFaults } from 'everyfs/fast-check';
import { link, linkTree } from 'everyfs/links';
import { toVolume } from 'everyfs/memfs';
import { describe, expect, test } from 'vitest';

// The engine reads some errors as answers (missing, taken, unsupported), so each must be survived too.
const codes = ['EIO', 'ENOENT', 'EEXIST', 'EPERM'] as const;
const fallback = ['junction', 'hardlink', 'copy'] as const;

const USER_FILES: TreeSpec = {
  store: { 'a.txt': 'store a', lib: { 'b.txt': 'store b' } },
  old: { 'c.txt': 'old c' },
  out: { 'a.txt': 'my a', keep: 'my keep', README: 'my readme', 'a.txt.moved': 'moved before' },
};

const at = (host: Host, path: string) => host.path.join(host.root, path);

function textsIn(tree: unknown): string[] {
  if (typeof tree === 'string') return [tree];
  return (tree as { isEntry?: true }).isEntry ? [] : Object.values(tree as object).flatMap(textsIn);
}

function starter(profile: ProfileName | 'memfs', extra: TreeSpec): () => Host {
  const tree = { ...USER_FILES, ...extra };
  if (profile === 'memfs') return () => hostFrom(toVolume(tree, { dir: '/project' }), { root: '/project' });
  const start = createFake(profile, { tree });
  return () => start.fork();
}

function sweep(profile: ProfileName | 'memfs', extra: TreeSpec, action: (host: Host) => unknown) {
  const setup = starter(profile, extra);
  const before = snapshotTree(setup());
  const run = (options: object, check: (host: Host, outcome: { threw: boolean }) => void) =>
    sweepFaults(setup, action, check, options);
  const losesNothing = (host: Host) =>
    expect(textsIn(snapshotTree(host))).toEqual(expect.arrayContaining(textsIn(USER_FILES)));

  const { runs } = run({ codes }, (host, { threw }) => {
    losesNothing(host);
    if (threw) expect(diffTrees(before, snapshotTree(host))).toEqual([]);
  });
  expect(runs).toBeGreaterThan(8);
  // With no clean-up possible the tree may be half made, but every file is still somewhere.
  run({ crash: true }, losesNothing);
}

describe.each(['linux', 'macos', 'windows', 'windows-unprivileged', 'exfat', 'memfs'] as const)('on %s', (profile) => {
  const pointer = (target: string) => entry.link(target, { fallback: ['junction', 'hardlink', 'cygwin'] });

  test.each(['store', 'store/a.txt'])('no failed call makes a new link to %s lose a file', (target) => {
    sweep(profile, {}, (host) => link(target, at(host, 'current'), { host, fallback }));
  });

  test.each([
    ['old', 'store'],
    ['old', 'store/a.txt'],
    ['old/c.txt', 'store'],
    ['old/c.txt', 'store/a.txt'],
  ])('no failed call makes a link to %s lose a file as it turns to %s', (from, to) => {
    sweep(profile, { current: pointer(from) }, (host) =>
      link(to, at(host, 'current'), { host, fallback, overwrite: true }),
    );
  });

  test('no failed call makes overwrite replace a real file', () => {
    sweep(profile, {}, (host) => {
      try {
        link('../store/a.txt', at(host, 'out/keep'), { host, fallback, overwrite: true });
      } catch (error) {
        if (!String(error).includes('a real file is there')) throw error;
      }
    });
  });

  test('no failed call makes linkTree lose a file', () => {
    const options = { fallback, overwrite: true, onConflict: 'move' } as const;
    sweep(profile, { 'out/lib': pointer('../old') }, (host) =>
      linkTree(at(host, 'store'), at(host, 'out'), { host, ...options }),
    );
  });

  test('no failed call makes buildTree lose a file', () => {
    const out = {
      'a.txt': 'new a',
      readme: 'new readme',
      keep: entry.file('my keep', { mtime: new Date(1e12) }),
      'new/deep.txt': 'deep',
      link: entry.link('new', { fallback }),
    };
    sweep(profile, {}, (host) => buildTree(host, { out, old: 'a file now' }, { onConflict: 'move' }));
  });
});

test('the sweep does catch a linker that clears the way first', () => {
  const careless = ({ fs }: Host) => {
    fs.renameSync('out/keep', 'out/keep.moved');
    fs.symlinkSync('../store', 'out/keep');
  };
  expect(() => sweep('linux', {}, careless)).toThrow(/symlink/);
});
