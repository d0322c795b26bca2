import 'everyfs/register';
import assert from 'node:assert';
import { EventEmitter } from 'node:events';
import fs, * as namespace from 'node:fs';
import { readFileSync } from 'node:fs';
import promises, { readFile } from 'node:fs/promises';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import {
  createFake,
  createTempHost,
  decorate,
  features,
  hostFrom,
  NotModelledError,
  readOnly,
  withHost,
} from 'everyfs';
import gracefulFs from 'graceful-fs';
import { memfs } from 'memfs';
import { expect, test, vi } from 'vitest';
import { runNode } from '../runners/run-node.js';
import { createProject, fixture } from './support.js';

const fakeWith = (content: string) => createFake('linux', { tree: { 'a.txt': content } });

test.each<[string, () => unknown]>([
  ['the default import', () => fs.readFileSync('a.txt', 'utf8')],
  ['a named import', () => readFileSync('a.txt', 'utf8')],
  ['the namespace', () => namespace.readFileSync('a.txt', 'utf8')],
  ['node:fs/promises', () => promises.readFile('a.txt', 'utf8')],
  ['a named import of node:fs/promises', () => readFile('a.txt', 'utf8')],
  ['fs.promises', () => fs.promises.readFile('a.txt', 'utf8')],
  ['a promisified call', () => promisify(fs.readFile)('a.txt', 'utf8')],
  ['a stream', () => text(fs.createReadStream('a.txt'))],
  ['the stream class', () => text(new (fs.ReadStream as any)('a.txt'))],
  [
    'a call that a timer makes',
    () => new Promise((done) => setTimeout(fs.readFile, 0, 'a.txt', 'utf8', (_, data) => done(data))),
  ],
])('%s reaches the host', async (_, read) => {
  expect(await withHost(fakeWith('routed'), read)).toBe('routed');
});

test('the properties of calls are routed too', async () => {
  const fake = createFake('macos', { tree: { 'Name.txt': 'abc' } });
  await withHost(fake, async () => {
    expect(fs.realpathSync.native('name.TXT')).toBe('/Users/user/project/Name.txt');
    expect(await promisify(fs.exists)('Name.txt')).toBe(true);
    expect(await promisify(fs.read)(fs.openSync('Name.txt', 'r'), Buffer.alloc(9), 0, 9, 0)).toMatchObject({
      bytesRead: 3,
    });
  });
});

test('concurrent and nested calls each keep their own host, and the real disk comes back after', async () => {
  const readSlowly = async () => {
    await setImmediate();
    const inner = await withHost(fakeWith('inner'), () => readFile('a.txt', 'utf8'));
    return [inner, readFileSync('a.txt', 'utf8')];
  };
  const running = ['one', 'two'].map((name) => withHost(fakeWith(name), readSlowly));
  expect(fs.existsSync(import.meta.filename)).toBe(true);
  expect(await Promise.all(running)).toEqual([
    ['inner', 'one'],
    ['inner', 'two'],
  ]);
});

test.skipIf(process.platform === 'win32').each(['macos', 'windows'] as const)(
  'path.resolve and the cwd agree with node:fs on %s',
  (profile) => {
    const fake = createFake(profile, { tree: { sub: { 'a.txt': 'a' } } });
    const outside = process.cwd();
    withHost(fake, () => {
      process.chdir('sub');
      expect(process.cwd()).toBe('/Users/user/project/sub');
      expect(path.resolve('a.txt')).toBe('/Users/user/project/sub/a.txt');
      expect(fs.readFileSync(path.resolve(fake.root, 'sub/a.txt'), 'utf8')).toBe('a');
    });
    expect([process.cwd(), path.resolve()]).toEqual([outside, outside]);
  },
);

test('the host is the default one', () => {
  expect(withHost(createFake('exfat'), () => features.symlinks.available())).toBe(false);
  expect(withHost(createFake('linux'), () => features.symlinks.available())).toBe(true);
});

test('a spy on node:fs still leads to the host', () => {
  const spy = vi.spyOn(fs, 'writeFileSync');
  const fake = createFake();
  withHost(fake, () => fs.writeFileSync('spied.txt', 'x'));
  expect(spy).toHaveBeenCalledOnce();
  spy.mockRestore();
  expect(fake.fs.readdirSync('.')).toEqual(['spied.txt']);
});

test('a function of node:fs that is handed to an assertion or a fake timer still leads to the host', () => {
  const fake = createFake();
  withHost(fake, () => {
    expect(fs.mkdirSync.bind(null, 'expect')).not.toThrow();
    assert.doesNotThrow(fs.mkdirSync.bind(null, 'assert'));
    vi.useFakeTimers();
    setTimeout(fs.mkdirSync, 1, 'timer');
    vi.runAllTimers().useRealTimers();
  });
  expect(fake.fs.readdirSync('.')).toEqual(['assert', 'expect', 'timer']);
});

test("a call from inside a stack trace's formatter leads to the host", () => {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = () => fs.existsSync('a.txt');
  const found = withHost(fakeWith(''), () => new Error().stack);
  Error.prepareStackTrace = prepareStackTrace;
  expect(found).toBe(true);
});

test('a real host stays real inside withHost, and its callbacks stay on the fake', async () => {
  await withHost(fakeWith('fake'), async () => {
    await using real = await createTempHost();
    const file = real.path.join(real.root, 'sub', 'b.txt');
    real.fs.mkdirSync(real.path.dirname(file));
    const seenInCallback = await new Promise((done) =>
      real.fs.writeFile(file, 'real', () => done(fs.existsSync('a.txt'))),
    );
    expect(seenInCallback).toBe(true);
    await real.fs.promises.cp(real.path.dirname(file), real.path.join(real.root, 'copy'), { recursive: true });
    expect(await text(real.fs.createReadStream(real.path.join(real.root, 'copy', 'b.txt')))).toBe('real');
    expect(await promisify(real.fs.exists)(file)).toBe(true);
    expect(fs.existsSync(file)).toBe(false);
    expect(withHost(real, () => fs.readFileSync(file, 'utf8'))).toBe('real');
  });
});

test.skipIf(!fs.promises.glob)("a real host's glob stays real, step by step", async () => {
  await using real = await createTempHost();
  real.fs.writeFileSync(path.join(real.root, 'real.txt'), '');
  const found = withHost(createFake(), () => Array.fromAsync(real.fs.promises.glob('*', { cwd: real.root })));
  expect(await found).toEqual(['real.txt']);
});

test('a decorator over the real disk, and a look-alike over node:fs, reach the disk', async () => {
  await using real = await createTempHost();
  const file = real.path.join(real.root, 'a.txt');
  const wrapper = hostFrom({ ...gracefulFs, statSync: (path) => gracefulFs.statSync(path) }, { root: real.root });
  await withHost(wrapper, () => promisify(fs.writeFile)(file, 'real'));
  withHost(decorate(real, readOnly()), () => {
    expect(fs.readFileSync(file, 'utf8')).toBe('real');
    expect(() => fs.writeFileSync(file, '')).toThrow('EROFS');
  });
});

test('a call that a look-alike lacks is refused, and never made on the disk', () => {
  const host = hostFrom({ ...memfs().fs, statfsSync: undefined }, { root: '/project' });
  expect(() => withHost(host, () => fs.statfsSync('/'))).toThrow(NotModelledError);
});

test('a descriptor goes where it was opened', () => {
  const fake = createFake();
  const real = fs.openSync(import.meta.filename, 'r');
  const emitter = new EventEmitter();
  withHost(fake, () => {
    expect(fs.fstatSync(real).size).toBeGreaterThan(0);
    fs.closeSync(real);
    const fd = fs.openSync('log.txt', 'w');
    emitter.on('line', (line) => fs.writeSync(fd, line));
  });
  emitter.emit('line', 'outside');
  expect(fake.fs.readFileSync('log.txt', 'utf8')).toBe('outside');
});

test("a watcher's listener stays on the host, whoever makes the change", async () => {
  const fake = createFake();
  const seen = withHost(fake, () => {
    const watcher = fs.watch('.');
    return new Promise((done) => watcher.once('change', () => done(fs.readdirSync('.')))).finally(() =>
      watcher.close(),
    );
  });
  fake.fs.mkdirSync('new');
  expect(await seen).toEqual(['new']);
});

test('bad arguments are named', () => {
  expect(() => withHost({} as never, () => {})).toThrow('Expected a host');
  expect(() => withHost(createFake(), 'run' as never)).toThrow('needs a function');
});

test('without everyfs/register it says so, and runs nothing', async () => {
  const main = `const { createFake, withHost } = require('everyfs');
    withHost(createFake(), () => require('fs').writeFileSync('leak.txt', ''));`;
  const project = await createProject({ 'main.cjs': main });
  expect(runNode(['main.cjs'], { cwd: project.root }).stderr).toContain('Load `everyfs/register` before');
  expect(project.files()).not.toHaveProperty(['leak.txt']);
});

test('it warns when graceful-fs has copied node:fs before it', async () => {
  const project = await createProject({}, ['graceful-fs']);
  const load = (...names: string[]) =>
    runNode([...names.flatMap((name) => ['-r', name]), '-e', '0'], { cwd: project.root });
  expect(load('graceful-fs', 'everyfs/register').stderr).toContain('graceful-fs was loaded before');
  expect(load('everyfs/register', 'graceful-fs').stderr).toBe('');
});

test("modules, source maps, stdio and a package's own files stay real in plain Node", async () => {
  const project = await createProject({
    'main.mjs': fixture('loads-modules.mjs'),
    'late.mjs': "import { readFileSync } from 'node:fs'; export default readFileSync('a.txt', 'utf8');",
    'late.cjs': "module.exports = require('fs').readFileSync('a.txt', 'utf8');",
    'mapped.cjs': 'throw new Error();\n//# sourceMappingURL=mapped.map',
    'mapped.map': JSON.stringify({ version: 3, sources: ['original.ts'], names: [], mappings: 'AAAA' }),
    node_modules: {
      templated: {
        'index.js': "module.exports = require('fs').readFileSync(__dirname + '/t.txt', 'utf8');",
        't.txt': 'template',
      },
    },
  });
  const ran = runNode(['--enable-source-maps', '--import', 'everyfs/register', 'main.mjs'], { cwd: project.root });
  expect(ran).toEqual({ status: 0, stdout: 'fake fake template mapped', stderr: '' });
});
