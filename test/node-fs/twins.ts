// Plays the same calls on node:fs and on our layer over node:fs. The kernel is the same, so any difference is ours.
import realFs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { types } from 'node:util';
import { afterAll, beforeAll, expect } from 'vitest';
import { createLookAlikeDriver } from '../../src/driver/look-alike-driver.js';
import { createNodeFs } from '../../src/node-fs/create-node-fs.js';

export const ours: any = createNodeFs(createLookAlikeDriver(realFs, process));
export const real: any = realFs;
export const FORMS = ['sync', 'callback', 'promise'] as const;
export type Form = (typeof FORMS)[number];

/** Node let an error escape where no caller can catch it. We report those to the caller, so they are not compared. */
const UNCAUGHT = 'uncaught';

let scratch: string;
let folder: string;
let onUncaught: (() => void) | undefined;

/** Makes an empty folder, several levels inside a scratch folder, the cwd of this file's tests. */
export function useScratchFolder() {
  const cwd = process.cwd();
  const { noDeprecation } = process;
  beforeAll(() => {
    scratch = realFs.realpathSync.native(realFs.mkdtempSync(path.join(os.tmpdir(), 'everyfs-twins-')));
    folder = path.join(scratch, 'a', 'b', 'c', 'cwd');
    realFs.mkdirSync(folder, { recursive: true });
    process.chdir(folder);
    process.noDeprecation = true;
  });
  afterAll(() => {
    process.noDeprecation = noDeprecation;
    process.chdir(cwd);
    takeTree(scratch);
    realFs.rmdirSync(scratch);
  });
}

const hideRandom = (text: string) => text.replaceAll(/(?<=tmp-)(?!XXXXXX)\w{6}/g, '??????');

/** Describes what is in a folder, and removes it. */
function takeTree(from: string, tree: Record<string, string> = {}) {
  for (const name of realFs.readdirSync(from)) {
    const entry = path.join(from, name);
    const stats = realFs.lstatSync(entry);
    const time = stats.mtimeMs < 1e12 ? stats.mtimeMs : 'recent';
    let content = stats.isSymbolicLink() ? `-> ${realFs.readlinkSync(entry)}` : '/';
    if (!stats.isSymbolicLink()) realFs.chmodSync(entry, 0o700);
    if (stats.isFile()) content = stats.size > 1e6 ? `${stats.size} bytes` : realFs.readFileSync(entry, 'latin1');
    tree[hideRandom(entry)] = `${stats.mode.toString(8)} ${stats.uid}:${stats.gid} ${time} ${content}`;
    if (stats.isDirectory()) takeTree(entry, tree);
    (stats.isDirectory() ? realFs.rmdirSync : realFs.unlinkSync)(entry);
  }
  return tree;
}

/** Keys that end in `/` are folders, and values that start with `->` are links. */
export function build(tree: Record<string, string>) {
  for (const [name, content] of Object.entries(tree)) {
    realFs.mkdirSync(name.endsWith('/') ? name : path.dirname(name), { recursive: true });
    if (content.startsWith('->')) realFs.symlinkSync(content.slice(2), name);
    else if (!name.endsWith('/')) realFs.writeFileSync(name, content);
  }
}

export function describeValue(value: any): unknown {
  if (typeof value === 'string') return hideRandom(value);
  if (typeof value === 'function') return 'function';
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(describeValue);
  if (ArrayBuffer.isView(value)) {
    const bytes = Buffer.from(value.buffer, value.byteOffset, value.byteLength).subarray(0, 200);
    return `${value.constructor.name} ${value.byteLength} ${hideRandom(bytes.toString('latin1')).replace(/\0+$/, '')}`;
  }
  if (value instanceof realFs.Dirent)
    return {
      ...Object.fromEntries(Object.entries(value).map(([key, field]) => [key, describeValue(field)])),
      is: [value.isFile(), value.isDirectory(), value.isSymbolicLink()],
    };
  if (value instanceof realFs.Dir) return { Dir: describeValue(value.path), closed: value.closeSync() };
  if ('birthtimeMs' in value) return [value.constructor.name, Object.keys(value), value.mode, value.size, value.nlink];
  if ('bavail' in value) return [value.constructor.name, Object.keys(value), value.type, value.bsize];
  const fields = Object.fromEntries(Object.entries(value).map(([key, field]) => [key, describeValue(field)]));
  if (!types.isNativeError(value)) return { ...fields, prototype: Object.getPrototypeOf(value)?.constructor.name };
  return {
    ...fields,
    name: value.name,
    message: hideRandom(value.message),
    cause: describeValue((value.cause as any)?.name),
  };
}

/** Makes one call, and says how it ended: by a throw, through its callback, or with a promise. */
export async function call(fs: any, form: Form, name: string, ...args: unknown[]): Promise<unknown> {
  const [base, variant] = name.split('.');
  const named = form === 'promise' ? fs.promises[base] : fs[form === 'sync' ? `${base}Sync` : base];
  const method = variant && form !== 'promise' ? named[variant] : named;
  try {
    if (form === 'sync') return { returns: describeValue(method(...args)) };
    if (form === 'promise') return await settled(method(...args));
    const { promise, resolve } = withResolvers();
    method(...args, (...results: unknown[]) => resolve(results));
    const [error, ...results] = await promise;
    return { callsBack: describeValue([error ?? null, ...results.filter((result: unknown) => result !== undefined)]) };
  } catch (error) {
    return { throws: describeValue(error) };
  }
}

export function withResolvers() {
  let resolve!: (value?: unknown) => void;
  return { promise: new Promise<any>((settle) => (resolve = settle)), resolve };
}

export function settled(promise: Promise<unknown>) {
  return promise.then(
    (value) => ({ resolves: describeValue(value) }),
    (error) => ({ rejects: describeValue(error) }),
  );
}

async function observe(fs: any, tree: Record<string, string>, play: (fs: any) => unknown) {
  build(tree);
  process.setUncaughtExceptionCaptureCallback(() => onUncaught?.());
  try {
    const escaped = new Promise((resolve) => (onUncaught = () => resolve(UNCAUGHT)));
    const outcome = await Promise.race([
      escaped,
      (async () => play(fs))().catch((error) => ({ fails: describeValue(error) })),
    ]);
    return { outcome, tree: takeTree(folder) };
  } finally {
    process.setUncaughtExceptionCaptureCallback(null);
  }
}

/** Expects the same outcome and the same files from both. It does not stop the test, so that all differences show. */
export async function expectSame(label: string, tree: Record<string, string>, play: (fs: any) => unknown) {
  const expected = await observe(real, tree, play);
  if (expected.outcome !== UNCAUGHT) expect.soft(await observe(ours, tree, play), label).toEqual(expected);
  return expected.outcome as any;
}
