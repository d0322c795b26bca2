import { buildTree, createFake, entry, snapshotTree } from 'everyfs';
import { link, linkKind, linkTree, planLinkTree, readLink } from 'everyfs/links';
import { describe, expect, test } from 'vitest';
import { matchTree } from '../../src/trees/match-tree.js';
import { errorOf, testEveryHost, writesOf } from '../links/support.js';

const PACKAGE = { 'index.js': 'main', lib: { 'util.js': 'util' }, empty: {} };
const store = (profile: Parameters<typeof createFake>[0] = 'linux') =>
  createFake(profile, { tree: { store: PACKAGE } });

testEveryHost('mirrors a folder, makes only what is missing, and then makes no write', ({ host, expect }) => {
  buildTree(host, { store: PACKAGE });
  const at = (path: string) => host.path.join(host.root, path);
  const mirror = (on) => linkTree(at('store'), at('modules/pkg'), { host: on, fallback: ['hardlink', 'copy'] });
  expect(mirror(host).steps).toHaveLength(5);
  expect(host.fs.readFileSync(at('modules/pkg/lib/util.js'), 'utf8')).toBe('util');
  expect(host.fs.lstatSync(at('modules/pkg/empty')).isDirectory()).toBe(true);
  host.fs.unlinkSync(at('modules/pkg/index.js'));
  expect(mirror(host).steps).toMatchObject([{ action: 'create', path: 'index.js', type: 'link' }]);
  expect(writesOf(host, mirror)).toEqual([]);
});

test('symlinks are relative, from where the destination really is', () => {
  const host = store();
  buildTree(host, { 'deep/er': {}, shortcut: entry.link('deep/er') });
  linkTree('store', 'shortcut/pkg', { host });
  expect(readLink('deep/er/pkg/lib/util.js', { host })).toBe('../../../../store/lib/util.js');
});

test('the result says which kinds were made', () => {
  const { steps } = linkTree('store', 'pkg', { host: store('windows-unprivileged') });
  expect(steps).toContainEqual(expect.objectContaining({ path: 'lib/util.js', kind: 'hardlink' }));
});

test.each(['linux', 'windows'] as const)('on %s a link in the source is linked to, not walked into', (profile) => {
  const host = store(profile);
  buildTree(host, { store: { self: entry.link('.'), main: entry.link('index.js') } });
  linkTree('store', 'pkg', { host, kind: 'hardlink' });
  expect([linkKind('pkg/self', { host }), linkKind('pkg/main', { host })]).toEqual(['dir-symlink', 'hardlink']);
  expect(linkTree('store', 'pkg', { host, kind: 'hardlink' }).steps).toEqual([]);
});

test('a plan is listed and previewed with no write', () => {
  const fake = store();
  buildTree(fake, { pkg: { 'index.js': 'mine' } });
  const plan = (host) => planLinkTree('store', 'pkg', { host, onConflict: 'move' });
  expect(writesOf(fake, (host) => [String(plan(host)), plan(host).preview()])).toEqual([]);
  expect(String(plan(fake)).split('\n')).toEqual([
    'create folder empty',
    'move index.js to index.js.moved',
    'create link index.js -> ../store/index.js [auto]',
    'create folder lib',
    'create link lib/util.js -> ../../store/lib/util.js [auto]',
  ]);
  const preview = plan(fake).preview();
  expect(preview['index.js.moved']).toBe('mine');
  plan(fake).apply();
  expect(matchTree(fake, { store: PACKAGE, pkg: preview }).pass).toBe(true);
});

describe('what is in the way', () => {
  test('overwrite replaces a link, and does not write through one to a folder', () => {
    const host = store();
    buildTree(host, { other: { x: 'x' }, pkg: { lib: entry.link('../other'), 'index.js': entry.link('../other/x') } });
    expect(errorOf(() => linkTree('store', 'pkg', { host })).conflicts).toHaveLength(2);
    linkTree('store', 'pkg', { host, overwrite: true });
    expect(host.fs.readdirSync('pkg')).toEqual(['empty', 'index.js', 'lib']);
    expect(host.fs.readFileSync('pkg/index.js', 'utf8')).toBe('main');
    expect(snapshotTree(host, { dir: 'other' })).toEqual({ x: 'x' });
  });

  test('overwrite never takes the last name of a file', () => {
    const host = store();
    buildTree(host, { pkg: { 'index.js': 'mine', lib: {} } });
    link('../index.js', 'pkg/lib/util.js', { host, kind: 'hardlink' });
    expect(errorOf(() => linkTree('store', 'pkg', { host, overwrite: true })).code).toBe('EEXIST');
    expect(host.fs.readFileSync('pkg/lib/util.js', 'utf8')).toBe('mine');
  });

  test('a link that became a file after planning is not replaced', () => {
    const host = store();
    buildTree(host, { pkg: { 'index.js': entry.link('old') } });
    const plan = planLinkTree('store', 'pkg', { host, overwrite: true });
    host.fs.unlinkSync('pkg/index.js');
    host.fs.writeFileSync('pkg/index.js', 'mine');
    expect(() => plan.apply()).toThrow('was a link when the plan was made');
    expect(snapshotTree(host, { dir: 'pkg' })).toEqual({ 'index.js': 'mine' });
  });

  test('names that collide on the destination are reported and rolled back', () => {
    const host = createFake('linux', {
      tree: { store: { README: '1', readme: '2' } },
      mounts: { '/mnt/mac': 'macos' },
    });
    expect(() => linkTree('store', '/mnt/mac/pkg', { host })).toThrow("readme: this host takes it for 'README'");
    expect(host.fs.readdirSync('/mnt/mac')).toEqual([]);
  });
});

test.each([
  ['gone', 'pkg', 'ENOENT'],
  ['store/index.js', 'pkg', 'ENOTDIR'],
  ['store/lib', 'store/index.js', 'ENOTDIR'],
  ['store', 'store', 'EINVAL'],
  ['store', 'STORE/lib/pkg', 'EINVAL'],
  ['nested', '.', 'EINVAL'],
])('mirroring %s at %s is %s before any write', (source, destination, code) => {
  const fake = store('macos');
  buildTree(fake, { 'nested/nested/a': '' });
  const attempt = (host) => expect(errorOf(() => linkTree(source, destination, { host })).code).toBe(code);
  expect(writesOf(fake, attempt)).toEqual([]);
});

test('a destination inside the source is found where realpath keeps the typed case', () => {
  const host = createFake('linux', { mounts: { '/mnt/usb': 'exfat' } });
  buildTree(host, { store: PACKAGE }, { dir: '/mnt/usb' });
  expect(() => linkTree('/mnt/usb/store', '/mnt/usb/STORE/pkg', { host, kind: 'copy' })).toThrow(/^EINVAL/);
  expect(() => link('../store', '/mnt/usb/STORE/pkg', { host, kind: 'copy' })).toThrow(/^EINVAL/);
});

test('the source may lie in the destination', () => {
  const host = store();
  linkTree('store', '.', { host });
  expect(readLink('index.js', { host })).toBe('store/index.js');
});
