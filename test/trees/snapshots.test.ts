import { execFileSync } from 'node:child_process';
import {
  buildTree,
  createFake,
  diffTrees,
  entry,
  executableAvailable,
  features,
  loadTree,
  parseTree,
  printTree,
  requires,
  snapshotTree,
  stringifyTree,
  type TreeSpec,
} from 'everyfs';
import { test } from 'everyfs/vitest';
import * as fc from 'fast-check';
import { describe, expect } from 'vitest';
import { matchTree } from '../../src/trees/match-tree.js';

const mtime = new Date('2020-02-02T02:02:02.500Z');

test('a name that is not UTF-8 keeps its bytes', () => {
  const host = createFake();
  host.fs.writeFileSync(Buffer.of(0x61, 0xff), 'x');
  const copy = createFake('linux', { tree: parseTree(Buffer.from(stringifyTree(snapshotTree(host)))) });
  expect(copy.fs.readdirSync('.', 'buffer')).toEqual([Buffer.of(0x61, 0xff)]);
});

test.eachHost(['real'])('a real folder is loaded into a fake', ({ host }) => {
  buildTree(host, { 'src/a.txt': 'text' });
  const fake = createFake('windows', { tree: loadTree(host.root, { modes: true }) });
  expect(fake.fs.readFileSync('src\\a.txt', 'utf8')).toBe('text');
  expect(() => loadTree(host.path.join(host.root, 'gone'))).toThrow(/^ENOENT/);
});

test.eachHost(['real'])('a FIFO is recorded and never opened', ({ host }) => {
  requires(features.fifos, host);
  requires(executableAvailable('mkfifo'));
  execFileSync('mkfifo', [host.path.join(host.root, 'pipe')]);
  expect(printTree(snapshotTree(host))).toBe('pipe [fifo]');
});

test('a tree prints sorted, and what differs looks different', () => {
  const tree = {
    z: entry.folder({ run: entry.file('a\r\nb', { mode: 0o755 }) }, { mtime }),
    '\u00e9': 'no\u00a0break',
    'e\u0301': Buffer.of(0, 1),
    'line\nbreak': {},
    current: entry.link('z', { kind: 'junction' }),
  };
  expect(printTree(tree).split('\n')).toEqual([
    'current -> z [junction]',
    '"e\\u0301": <2 bytes: 00 01>',
    '"line\\nbreak"/',
    'z/ [mtime 2020-02-02T02:02:02.500Z]',
    '  run [mode 755]:',
    '    "a\\r\\n"',
    '    "b"',
    '\u00e9: "no\\u00a0break"',
  ]);
  expect(printTree({ a: Buffer.alloc(99) })).not.toBe(printTree({ a: Buffer.alloc(99).fill(1, 98) }));
});

describe('diffTrees', () => {
  test('lists changes by path', () => {
    expect(diffTrees({ a: '1', d: { x: '', y: '' }, gone: { z: '' } }, { a: '2', d: { x: {} }, new: '' })).toEqual([
      { path: 'a', change: 'changed', before: '1', after: '2' },
      { path: 'd/x', change: 'changed', before: '', after: {} },
      { path: 'd/y', change: 'removed', before: '' },
      { path: 'gone', change: 'removed', before: { z: '' } },
      { path: 'new', change: 'added', after: '' },
    ]);
  });

  const hard = (target: string) => entry.link(target, { kind: 'hardlink' });
  test.each([
    [{ 'a/b': 'x' }, { a: { b: Buffer.from('x') } }, 0],
    [{ a: 'x' }, { a: entry.file('x', { mode: 0o600 }) }, 0],
    [{ a: entry.file('x', { mode: 0o644 }) }, { a: entry.file('x', { mode: 0o600 }) }, 1],
    [{ a: entry.folder({}, { mtime }) }, { a: entry.folder({}, { mtime: new Date(0) }) }, 1],
    [{ a: entry.link('b') }, { a: entry.link('b', { kind: 'junction' }) }, 0],
    [{ a: entry.link('b', { kind: 'dir-symlink' }) }, { a: entry.link('b', { kind: 'junction' }) }, 1],
    [{ a: entry.link('b') }, { a: entry.link('c') }, 1],
    [{ a: 'x', 'd/b': hard('../a') }, { a: hard('d/b'), 'd/b': 'x' }, 0],
    [{ a: 'x', b: hard('a') }, { a: 'x', b: 'x' }, 1],
  ])('%j and %j differ in %i', (a, b, count) => expect(diffTrees(a, b)).toHaveLength(count));
});

describe('matchTree', () => {
  const tree = { d: { a: entry.file('one\ntwo\n', { mode: 0o444, mtime }) }, current: entry.link('d') };
  const anything = expect.anything();

  test.each(['linux', 'windows', 'windows-unprivileged'] as const)('what was built matches on %s', (profile) => {
    const { pass, expected, actual } = matchTree(createFake(profile, { tree }), tree);
    expect([pass, expected]).toEqual([true, actual]);
  });

  test.each([
    [true, { d: anything, current: anything }],
    [true, { 'd/a': expect.stringContaining('two'), current: entry.link(expect.stringMatching(/^d$/)) }],
    [true, { d: { a: entry.file(expect.any(String), { mode: 0o444 }) }, current: anything }],
    [true, { d: expect.objectContaining({ a: 'one\ntwo\n' }), current: anything }],
    [true, expect.objectContaining({ d: anything })],
    [false, expect.objectContaining({ gone: anything })],
    [false, { d: anything }],
    [false, { d: anything, other: anything }],
    [false, { d: {}, current: anything }],
    [false, { 'd/a': 'one\n', current: anything }],
    [false, { 'd/a': expect.stringContaining('three'), current: anything }],
    [false, { d: { a: entry.file(expect.any(String), { mode: 0o644 }) }, current: anything }],
    [false, { d: entry.folder({ a: anything }, { mtime }), current: anything }],
    [false, { d: anything, current: entry.link('d/a') }],
    [false, { d: anything, current: entry.link('d', { kind: 'junction' }) }],
    [false, { d: anything, current: { a: anything } }],
  ])('is %s for pattern %#, and the texts differ only then', (matches, pattern) => {
    const { pass, expected, actual } = matchTree(createFake('linux', { tree }), pattern);
    expect([pass, expected === actual]).toEqual([matches, matches]);
  });

  test('only the wrong line differs', () => {
    const pattern = { 'd/a': 'one\n2\n', current: anything };
    expect(matchTree(createFake('linux', { tree }), pattern)).toEqual({
      pass: false,
      expected: 'current -> d [dir-symlink]\nd/\n  a:\n    "one\\n"\n    "2\\n"',
      actual: 'current -> d [dir-symlink]\nd/\n  a:\n    "one\\n"\n    "two\\n"',
    });
  });
});

describe('the stored form', () => {
  const tree = { d: { 'caf\u00e9': entry.file(Buffer.of(0, 255), { mode: 0o755, mtime }) }, l: entry.link('d') };
  const stored = `{"format":"everyfs-tree","version":1,"entries":[
{"path":"d","type":"folder"},
{"path":"d/caf\u00e9","type":"file","mode":"755","mtime":"2020-02-02T02:02:02.500Z","base64":"AP8="},
{"path":"l","type":"link","target":"d","kind":"auto"}
]}
`;

  test('version 1 stays as it is', () => expect(stringifyTree(tree)).toBe(stored));

  test.each([
    ['text with a mark', `\ufeff${stored}`],
    ['CRLF and a mark', Buffer.from(`\ufeff${stored.replaceAll('\n', '\r\n')}`)],
    ['UTF-16LE', Buffer.from(`\ufeff${stored}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${stored}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', Buffer.from(stored, 'utf16le')],
  ])('%s is read', (_, saved) => expect(parseTree(saved)).toEqual(tree));

  test.each([
    [stored.replace('"version":1', '"version":2'), /version 2.*Upgrade everyfs/],
    [stored.slice(0, 70), /Cannot read the stored tree/],
    ['{"a":"text"}', /stringifyTree did not write it/],
    [stored.replace('AP8=', 'A?8='), /valid "base64"/],
    [stored.replace('"755"', '755'), /octal digits/],
    [stored.replace('2020-02-02', 'never'), /valid Dates/],
    [stored.replace('"path":"l"', '"path":"d"'), /"d" twice/],
    [stored.replace('"path":"l"', '"path":"../l"'), /has the key "..\/l"/],
    [stored.replace('"link"', '"door"'), /type must be one of/],
    [Buffer.from(stored, 'latin1'), /not valid/],
    [Buffer.from(stored, 'utf16le').toString(), /pass its bytes/],
  ])('damage number %# is named', (text, message) => expect(() => parseTree(text)).toThrow(message));

  test('any tree reads back whole', async () => {
    const name = fc.oneof(
      fc.constantFrom('__proto__', 'isEntry', 'a\udcff', '\\', '1', 'toJSON'),
      fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !/[/\0]|^\.\.?$/.test(text)),
    );
    const attributes = fc.record({ mode: fc.nat(0o7777), mtime: fc.date({ noInvalidDate: true }) });
    const content = fc.oneof(
      fc.string({ unit: 'grapheme' }).filter((text) => !text.includes('\0')),
      fc.uint8Array().map((bytes) => Buffer.of(0xff, ...bytes)),
    );
    const kind = fc.constantFrom('auto', 'file-symlink', 'dir-symlink', 'junction', 'hardlink', 'cygwin', 'copy');
    const { folder } = fc.letrec<{ folder: TreeSpec }>((tie) => ({
      folder: fc.dictionary(
        name,
        fc.oneof(
          { maxDepth: 3 },
          content,
          fc.tuple(content, attributes).map((args) => entry.file(...args)),
          fc.tuple(name, kind).map(([target, kind]) => entry.link(target, { kind, fallback: ['copy'] })),
          fc.tuple(tie('folder'), attributes).map((args) => entry.folder(...args)),
          tie('folder'),
        ),
        { maxKeys: 4 },
      ),
    }));
    const readsBack = (spec) => {
      expect(parseTree(Buffer.from(stringifyTree(spec)))).toEqual(spec);
    };
    await fc.assert(fc.property(folder, readsBack), { seed: 1, numRuns: 200 });
  });
});
