import {
  buildTree,
  createFake,
  decorate,
  diffTrees,
  entry,
  faults,
  NotModelledError,
  planTree,
  printTree,
  requiresUnixModeBits,
  snapshotTree,
  stringifyTree,
  type TreeSpec,
} from 'everyfs';
import { describe, expect, test } from 'vitest';
import { errorOf, testEveryHost, writesOf } from '../links/support.js';

const mtime = new Date('2020-02-02T02:02:02Z');

testEveryHost('a plain spec is built and read back', ({ host, expect }) => {
  const spec = {
    folder: { 'a.txt': '\ufefftext\r\n', bytes: Buffer.of(0, 255), blank: '' },
    empty: {},
    ['__proto__']: { constructor: 'x', toJSON: 'y', isEntry: 'true', asymmetricMatch: {} },
  };
  buildTree(host, spec);
  expect(snapshotTree(host)).toEqual(spec);
  expect(Object.keys(snapshotTree(host))).toEqual(['__proto__', 'empty', 'folder']);
  expect(writesOf(host, (traced) => buildTree(traced, spec))).toEqual([]);
});

testEveryHost('modes and times are set last, so a locked folder can be filled', ({ host, expect }) => {
  requiresUnixModeBits(host);
  const spec = { locked: entry.folder({ run: entry.file('x', { mode: 0o750, mtime }) }, { mode: 0o500, mtime }) };
  buildTree(host, spec);
  expect(snapshotTree(host, { modes: true, times: true })).toEqual(spec);
  expect(buildTree(host, spec).steps).toEqual([]);
});

test('flat and nested keys merge', () => {
  const host = createFake();
  buildTree(host, { 'a/b/c': '1', a: { 'b/d': '2' }, 'a/e/': {} }, { dir: 'made/here' });
  expect(snapshotTree(host)).toEqual({ made: { here: { a: { b: { c: '1', d: '2' }, e: {} } } } });
});

test('every kind of link is built, in any order, and read back', () => {
  const spec = {
    chained: entry.link('dir'),
    copy: entry.link('v1', { kind: 'copy' }),
    cygwin: entry.link('v1/a', { kind: 'cygwin' }),
    dangling: entry.link('gone', { kind: 'dir-symlink' }),
    dir: entry.link('v1'),
    junction: entry.link('v1', { kind: 'junction' }),
    junctionToFile: entry.link('v1/a', { kind: 'junction' }),
    wrongKind: entry.link('v1', { kind: 'file-symlink' }),
    z: entry.link('v1/a', { kind: 'hardlink' }),
    v1: { a: 'A', b: entry.link('a') },
  };
  const host = createFake('windows', { tree: spec });
  const snapshot = snapshotTree(host);
  expect(snapshot).toEqual({
    ...spec,
    chained: entry.link('dir', { kind: 'dir-symlink' }),
    copy: { a: 'A', b: 'A' },
    dir: entry.link('v1', { kind: 'dir-symlink' }),
    v1: { a: 'A', b: entry.link('a', { kind: 'file-symlink' }) },
  });
  expect(buildTree(host, spec).steps).toEqual([]);
  buildTree(host, snapshot, { dir: 'again' });
  expect(snapshotTree(host, { dir: 'again' })).toEqual(snapshot);
});

describe('over existing content', () => {
  const existing = () => createFake('macos', { tree: { src: { same: 's', other: 'mine', README: 'r' }, x: 'file' } });
  const spec = { src: { same: 's', other: 'new', added: 'a', readme: 'r' }, x: { y: 'y' } };

  test('every conflict is reported before any write', () => {
    const build = (host) =>
      expect(errorOf(() => buildTree(host, spec))).toMatchObject({
        code: 'EEXIST',
        conflicts: [
          { path: 'x', reason: 'a real file is there' },
          { path: 'src/other', reason: 'a file with other content is there' },
          { path: 'src/readme', reason: "this host takes it for 'README', which is there" },
        ],
      });
    expect(writesOf(existing(), build)).toEqual([]);
  });

  test('conflicts can be moved, as the preview shows', () => {
    const host = existing();
    buildTree(host, { 'X.moved': 'earlier' });
    const result = {
      src: { ...spec.src, 'other.moved': 'mine', 'README.moved': 'r' },
      x: { y: 'y' },
      'X.moved': 'earlier',
      'x.moved.2': 'file',
    };
    const preview = (traced) => expect(planTree(traced, spec, { onConflict: 'move' }).preview()).toEqual(result);
    expect(writesOf(host, preview)).toEqual([]);
    buildTree(host, spec, { onConflict: 'move' });
    expect(snapshotTree(host)).toEqual(result);
  });

  test('nothing is written through a link', () => {
    const host = createFake('linux', { tree: { real: {}, alias: entry.link('real') } });
    expect(() => buildTree(host, { alias: { a: '' } })).toThrow("a link (dir-symlink) to 'real' is there");
  });

  test('a hard link follows a file that is moved and made again', () => {
    const links = { c: entry.link('b', { kind: 'hardlink' }), b: entry.link('a', { kind: 'hardlink' }) };
    const host = createFake('linux', { tree: { ...links, a: 'old' } });
    buildTree(host, { ...links, a: 'new' }, { onConflict: 'move' });
    expect(['a', 'b', 'c', 'c.moved'].map((name) => host.fs.readFileSync(name, 'utf8')).join()).toBe('new,new,new,old');
  });

  test('a kept entry gets its mode, and a folder keeps its time when it gains an entry', () => {
    const host = createFake('linux', { tree: { d: entry.folder({ a: 'A' }, { mtime }) } });
    buildTree(host, { d: entry.folder({ a: entry.file('A', { mode: 0o700 }), b: '' }, { mtime }) });
    expect([host.fs.statSync('d/a').mode & 0o777, host.fs.statSync('d').mtime]).toEqual([0o700, mtime]);
  });

  test('a host that decomposes names keeps them on a second run', () => {
    const host = createFake('macos-hfs', { tree: { 'caf\u00e9': { a: '' } } });
    expect(planTree(host, { 'caf\u00e9': { a: '', b: '' } }).preview()).toEqual({ 'cafe\u0301': { a: '', b: '' } });
  });

  test('a stale plan writes over nothing, and an applied one is spent', () => {
    const host = createFake();
    const plan = planTree(host, { a: '', b: 'planned' });
    host.fs.writeFileSync('b', 'mine');
    expect(() => plan.apply()).toThrow(/^EEXIST/);
    expect(snapshotTree(host)).toEqual({ b: 'mine' });
    host.fs.unlinkSync('b');
    plan.apply();
    expect(() => plan.apply()).toThrow('has been applied');
  });
});

describe.each(['macos', 'windows', 'exfat'] as const)('names that are one on %s', (profile) => {
  test.each([
    { README: 'same', readme: 'same' },
    { README: { a: '' }, readme: { b: '' } },
    { README: {}, readme: '' },
    {
      README: entry.link('gone', { kind: 'file-symlink', fallback: ['cygwin'] }),
      readme: entry.link('gone', { kind: 'cygwin' }),
    },
    { README: '', readme: entry.link('.', { fallback: ['cygwin'] }) },
  ])('%j are reported, and nothing is left', (spec) => {
    const host = createFake(profile);
    expect(() => buildTree(host, spec, { onConflict: 'move' })).toThrow("readme: this host takes it for 'README'");
    expect(snapshotTree(host)).toEqual({});
    expect(planTree(host, spec).conflicts).toMatchObject([{ path: 'readme' }]);
  });
});

test('names that are two on the host are both built', () => {
  for (const [profile, spec] of [
    ['linux', { README: '1', readme: '2' }],
    ['windows', { 'stra\u00dfe': '1', STRASSE: '2', '\u00e9': '3', 'e\u0301': '4' }],
  ] as const) {
    expect(planTree(createFake(profile), spec).conflicts).toEqual([]);
    expect(snapshotTree(createFake(profile, { tree: spec }))).toEqual(spec);
  }
});

test.each(['..\\out', 'file:stream'])('Windows would misread the name %s, so it is refused', (name) => {
  expect(errorOf(() => buildTree(createFake('windows'), { [name]: '' })).code).toBe('EINVAL');
});

test('a full disk rolls back, and short writes are finished', () => {
  const full = createFake('linux', { capacity: 65_536 });
  expect(errorOf(() => buildTree(full, { d: { small: 'x', big: Buffer.alloc(1e6) } })).code).toBe('ENOSPC');
  expect(snapshotTree(full)).toEqual({});
  full.assertNoOpenFiles();
  const slow = decorate(createFake(), faults({ call: 'write', short: 2 }));
  buildTree(slow, { a: 'abcdefg' });
  expect(snapshotTree(slow)).toEqual({ a: 'abcdefg' });
});

describe('bad specs', () => {
  const circular: any = { a: {} };
  circular.a.b = circular;
  const nest = (depth: number, make = (inner: TreeSpec): TreeSpec => ({ d: inner })) =>
    Array.from({ length: depth }).reduce<TreeSpec>(make, { leaf: 'x' });

  test.each([
    [circular, /at "a\/b" is circular/],
    [{ a: { b: 1 } }, /at "a\/b" must be a string or bytes .* not 1/],
    [{ a: null }, /not null/],
    [{ a: ['x'] }, /not an array/],
    [{ a: new Map() }, /not an instance of Map/],
    [{ a: { __proto__: { b: '' } } }, /is written \['__proto__'\]/],
    [createFake(), /use snapshotTree/],
    [JSON.parse(stringifyTree({})), /read that with parseTree/],
    [nest(60, (inner) => ({ a: inner, b: inner })), /more than 2000000 entries/],
    ['text', /must be a plain object of names/],
    [{ '../a': '' }, /has the key "..\/a"/],
    [{ '/etc/a': '' }, /has the key "\/etc\/a"/],
    [{ '': '' }, /has the key ""/],
    [{ '\ud800': '' }, /stray surrogate/],
    [{ 'a/': 'text' }, /must be a folder/],
    [{ a: 'file', 'a/b': '' }, /at "a\/b" clashes/],
    [{ a: { b: '1' }, 'a/b': '2' }, /at "a\/b" clashes/],
    [{ a: entry.file('', { mode: 0o10000 }) }, /a mode from 0 to 0o7777/],
    [{ a: entry.file('', { mtime: 5 as any }) }, /valid Dates, not 5/],
    [{ a: entry.link('') }, /the target must be a string that is not empty/],
    [{ a: entry.link('b', { kind: 'soft' as any }) }, /kind must be one of/],
    [{ a: expect.anything() }, /only toMatchTree/],
  ])('number %# is refused before any write', (spec, message) => {
    expect(writesOf(createFake(), (host) => expect(() => buildTree(host, spec)).toThrow(message))).toEqual([]);
  });

  test('a special file is not modelled', () => {
    const spec = { pipe: { isEntry: true, type: 'special', kind: 'fifo' } } as const;
    expect(() => buildTree(createFake(), spec)).toThrow(NotModelledError);
  });

  test('one object may be used twice', () => {
    const inner = { a: '' };
    const shared = { b: inner, c: inner };
    expect(snapshotTree(createFake('linux', { tree: { x: shared, y: shared } }))).toEqual({ x: shared, y: shared });
  });

  test('depth costs no stack, and has a limit', () => {
    expect(diffTrees(nest(9990), nest(9989))).toHaveLength(2);
    expect(printTree(nest(9990))).toMatch(/\[depth 9990\] leaf: "x"$/);
    expect(() => stringifyTree(nest(10_001))).toThrow('more than 10000 folders deep');
    expect(diffTrees(nest(600), snapshotTree(createFake('linux', { tree: nest(600) })))).toEqual([]);
    const host = createFake('macos');
    expect(errorOf(() => buildTree(host, nest(9990))).code).toBe('ENAMETOOLONG');
    expect(snapshotTree(host)).toEqual({});
  });
});
