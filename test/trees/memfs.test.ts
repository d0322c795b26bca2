import { entry } from 'everyfs';
import { fromVolume, fromVolumeJSON, toVolume, toVolumeJSON } from 'everyfs/memfs';
import { createFsFromVolume, Volume } from 'memfs';
import { expect, test } from 'vitest';

const tree = { 'a.txt': 'text', bytes: Buffer.of(0, 255), d: { empty: {} } };

test('a volume keeps links, modes and times both ways', () => {
  const run = entry.file('x', { mode: 0o755, mtime: new Date(1e12) });
  const links = { soft: entry.link('d', { kind: 'dir-symlink' }), z: entry.link('a.txt', { kind: 'hardlink' }) };
  const volume = toVolume({ ...tree, ...links, run }, { dir: '/app' });
  expect(volume.readlinkSync('/app/soft')).toBe('d');
  expect(fromVolume(volume)).toEqual({ app: { ...tree, ...links, run: 'x' } });
  expect(fromVolume(createFsFromVolume(volume), { dir: '/app', modes: true, times: true }).run).toEqual(run);
});

test('memfs reads our JSON, and we read its own', () => {
  const volume = Volume.fromJSON(toVolumeJSON(tree, { dir: '/app' }));
  expect(fromVolume(volume, { dir: '/app' })).toEqual(tree);
  expect(fromVolumeJSON(volume.toJSON(undefined, {}, false, true), { dir: '/app' })).toEqual({
    ...tree,
    'a.txt': Buffer.from('text'),
  });
});

test('nested JSON and relative keys mean what they do to memfs', () => {
  const json = { './src': { 'a.js': '1', 'lib/b.js': '2', none: null, blank: {} }, '/app/c': '3', '/app': null };
  const volume = Volume.fromNestedJSON(json, '/app');
  expect(fromVolumeJSON(json, { dir: '/app' })).toEqual(fromVolume(volume, { dir: '/app' }));
});

test('nothing is dropped silently', () => {
  expect(() => toVolumeJSON({ l: entry.link('a') })).toThrow('cannot hold the link "l". Use toVolume');
  expect(() => toVolumeJSON({ a: entry.file('', { mode: 0o700 }) })).toThrow('mode or times');
  expect(() => fromVolumeJSON({ '/etc/a': '' }, { dir: '/app' })).toThrow('"/etc/a" is not inside "/app"');
  expect(() => fromVolumeJSON({ a: '1', './a': '2' })).toThrow('two keys');
  expect(() => fromVolume(new Volume(), { dir: '/gone' })).toThrow(/^ENOENT/);
});
