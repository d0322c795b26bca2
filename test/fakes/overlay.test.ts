import { buildTree, createFake, requiresCaseSensitive, requiresSymlinks, snapshotTree } from 'everyfs';
import { test } from 'everyfs/vitest';
import { expect } from 'vitest';

const tree = { 'a.txt': 'real', src: { 'index.js': 'code', deep: { x: 'x' } } };
const over = (profile, host) => {
  const { root } = createFake(profile);
  return createFake(profile, { mounts: { [root]: { overlay: host.root } } });
};

for (const profile of ['linux', 'macos', 'windows']) {
  test(`on ${profile} it shows the real folder, and no change reaches it`, ({ host }) => {
    buildTree(host, tree);
    const fake = over(profile, host);
    const fork = fake.fork();
    expect(fake.fs.statSync('a.txt').size).toBe(4);
    expect(() => fake.fs.rmdirSync('src/deep')).toThrow(/ENOTEMPTY/);
    fake.fs.appendFileSync('a.txt', '!');
    fake.fs.renameSync('src', fake.path.join(fake.profile.folders.temp, 'moved'));
    fake.fs.renameSync(fake.path.join(fake.profile.folders.temp, 'moved', 'deep'), 'deep');
    expect(snapshotTree(fake)).toEqual({ 'a.txt': 'real!', deep: { x: 'x' } });
    expect(snapshotTree(fork)).toEqual(tree);
    expect(snapshotTree(host)).toEqual(tree);
  });

  test(`on ${profile} real symlinks lead to the same files`, ({ host }) => {
    requiresSymlinks();
    buildTree(host, tree);
    host.fs.symlinkSync(host.path.join(host.root, 'src'), host.path.join(host.root, 'absolute'), 'dir');
    host.fs.symlinkSync(host.path.join('src', 'index.js'), host.path.join(host.root, 'relative'), 'file');
    const { fs } = over(profile, host);
    expect([fs.readFileSync('absolute/deep/x', 'utf8'), fs.readFileSync('relative', 'utf8')]).toEqual(['x', 'code']);
  });
}

test('it reads a folder only when it is first needed', ({ host }) => {
  buildTree(host, tree);
  const { fs } = over('linux', host);
  fs.readFileSync('a.txt');
  host.fs.writeFileSync(host.path.join(host.root, 'src', 'late'), 'late');
  expect(fs.readFileSync('src/late', 'utf8')).toBe('late');
});

test('names that the profile would merge both stay', ({ host }) => {
  requiresCaseSensitive();
  buildTree(host, { README: 'upper', readme: 'lower' });
  expect(snapshotTree(over('macos', host))).toEqual({ README: 'upper', readme: 'lower' });
});

test('a folder that is missing is named at once', ({ host }) => {
  const mounts = { '/app': { overlay: host.path.join(host.root, 'missing') } };
  expect(() => createFake('linux', { mounts })).toThrow(/missing" is not a real folder that can be read \(ENOENT\)/);
});
