import realFs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import { getSystemErrorMap } from 'node:util';
import { createFake, NotModelledError } from 'everyfs';
import { expect, test, vi } from 'vitest';
import { errnoOf } from '../../src/driver/errno-numbers.js';
import { ours, real } from './twins.js';

const shapeOf = (api: any) =>
  Object.fromEntries(Object.keys(api).map((name) => [name, [typeof api[name], typeof api[name]?.native]]));

test('exports what the running Node exports', () => {
  expect(shapeOf(ours)).toEqual(shapeOf(real));
  expect(shapeOf(ours.promises)).toEqual(shapeOf(real.promises));
  expect(Object.getOwnPropertyNames(ours).sort()).toEqual(Object.getOwnPropertyNames(real).sort());
  expect({ ...ours.constants }).toEqual({ ...real.constants });
});

test('none of the exports is a stand-in for a call that is not modelled', async () => {
  const { fs } = createFake() as any;
  const functions = [fs, fs.promises]
    .flatMap((api) => Object.entries<any>(api))
    .filter(([name, value]) => typeof value === 'function' && /^[a-z]/.test(name));
  expect(functions.length).toBeGreaterThan(100);
  for (const [name, method] of functions) {
    await expect(
      (async () => method('\0'))().catch((error) => error),
      name,
    ).resolves.not.toBeInstanceOf(NotModelledError);
  }
});

test('a FileHandle has the methods of a real one', async () => {
  const methodsOf = async (fs: any) => {
    const handle = await fs.promises.open(import.meta.filename);
    await handle.close();
    return Object.getOwnPropertyNames(Object.getPrototypeOf(handle)).sort();
  };
  expect(await methodsOf(ours)).toEqual(await methodsOf(real));
});

test("each platform has its own constants and calls, whatever the machine's are", () => {
  const [linux, macos, windows] = (['linux', 'macos', 'windows'] as const).map((profile) => createFake(profile).fs);
  const having = (name: string) => [linux, macos, windows].map(({ constants }) => name in constants);
  expect(having('O_NOATIME')).toEqual([true, false, false]);
  expect(having('O_SYMLINK')).toEqual([false, true, false]);
  expect(having('O_NOFOLLOW')).toEqual([true, true, false]);
  expect([linux, macos, windows].map((fs) => typeof fs.lchmodSync)).toEqual(['undefined', 'function', 'undefined']);
  for (const [name, bit] of Object.entries(windows.constants).filter(([key]) => key.startsWith('UV_FS_O_'))) {
    expect([bit > 0, (linux.constants as any)[name]], name).toEqual([true, 0]);
  }
  expect(windows.constants.O_CREAT).toBe(realFs.constants.O_CREAT);
});

test("errno numbers are the running Node's for this platform, and each platform's own on its fake", () => {
  for (const [errno, [code]] of getSystemErrorMap()) expect(errnoOf(code as never, os.platform()), code).toBe(errno);
  for (const [profile, errno] of [
    ['linux', -39],
    ['macos', -66],
    ['windows', -4051],
  ] as const) {
    const { fs } = createFake(profile);
    fs.mkdirSync('a/b', { recursive: true });
    expect(() => fs.rmdirSync('a')).toThrow(expect.objectContaining({ code: 'ENOTEMPTY', errno }));
  }
});

test("results are instances of Node's own classes", async () => {
  const { fs } = createFake();
  fs.writeFileSync('a', '');
  expect(fs.statSync('a')).toBeInstanceOf(realFs.Stats);
  expect(fs.readdirSync('.', { withFileTypes: true })[0]).toBeInstanceOf(realFs.Dirent);
  expect(fs.opendirSync('.')).toBeInstanceOf(realFs.Dir);
  expect(fs.createReadStream('a')).toBeInstanceOf(realFs.ReadStream);
  expect(fs.createWriteStream('a')).toBeInstanceOf(fs.WriteStream);
});

test('methods work when destructured, and can be spied on for one host alone', async () => {
  const [one, other] = [createFake().fs, createFake().fs];
  const {
    writeFileSync,
    promises: { readFile },
  } = one;
  writeFileSync('a', 'text');
  expect(await readFile('a', 'utf8')).toBe('text');
  vi.spyOn(one, 'existsSync').mockReturnValue(true);
  vi.spyOn(one.promises, 'readdir').mockResolvedValue(['spied'] as never);
  expect([one.existsSync('b'), other.existsSync('b')]).toEqual([true, false]);
  expect([await one.promises.readdir('.'), await other.promises.readdir('.')]).toEqual([['spied'], []]);
});

test('graceful-fs can wrap a host, streams included', async () => {
  const fs = createRequire(import.meta.url)('graceful-fs').gracefulify(createFake().fs);
  await new Promise((resolve) => fs.createWriteStream('only-in-the-fake').end('text', resolve));
  expect(await fs.createReadStream('only-in-the-fake', 'utf8').toArray()).toEqual(['text']);
  expect(realFs.existsSync('only-in-the-fake')).toBe(false);
});
