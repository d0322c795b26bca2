import { types } from 'node:util';
import { pathFromBytes, pathToBytes } from '../driver/raw-path.js';
import { checkLinkChoice } from '../links/kinds.js';
import { checkChoice, checkPath, describeValue } from '../support/arguments.js';
import { attributesOf, joinNames, type FileNode, type FolderNode, type LinkNode, type TreeNode } from './nodes.js';
import type { Attributes, Matcher, TreeEntry } from './spec.js';

const MAX_DEPTH = 10_000;
const MAX_ENTRIES = 2_000_000;

/** An object of the spec, and the place in the tree that it describes. */
interface Use {
  spec: unknown;
  folder: FolderNode;
  path: string;
  depth: number;
}

interface Frame extends Use {
  spec: Record<string, unknown>;
  keys: Iterator<string, undefined>;
  entriesBefore: number;
}

function where(path: string): string {
  if (path === '') return 'The tree spec';
  return `The tree spec at ${JSON.stringify(path.length > 200 ? `${path.slice(0, 200)}…` : path)}`;
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  // Not compared with Object.prototype, since Jest runs tests in a realm of their own.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

const isMatcher = (value: unknown): value is Matcher => typeof (value as Matcher)?.asymmetricMatch === 'function';
const isEntry = (value: unknown): value is TreeEntry => (value as TreeEntry | undefined)?.isEntry === true;
const isContent = (value: unknown): value is FileNode['content'] =>
  typeof value === 'string' || types.isUint8Array(value);
const newFolder = (attributes?: Attributes): FolderNode => ({ type: 'folder', children: new Map(), ...attributes });

function badValue(path: string, wanted: string, value: unknown): TypeError {
  const found = describeValue(value);
  const hint = found.endsWith(' of Object') ? `. A name __proto__ is written ['__proto__'] in an object literal` : '';
  return new TypeError(`${where(path)} must be ${wanted}, not ${found}${hint}`);
}

function splitKey(key: string, folder: string): string[] {
  const names = key.includes('/') ? key.replace(/\/$/, '').split('/') : [key];
  const isBad = (name: string): boolean =>
    name === '' ||
    name === '.' ||
    name === '..' ||
    name.includes('\0') ||
    (!name.isWellFormed() && pathFromBytes(pathToBytes(name)) !== name);
  if (!names.some(isBad)) return names;
  const rule = `a key is a name or a relative path, with no empty name, ".", "..", NUL or stray surrogate`;
  throw new TypeError(`${where(folder)} has the key ${JSON.stringify(key)}, but ${rule}`);
}

function parseAttributes({ mode, mtime, atime }: Attributes, path: string): Attributes | undefined {
  if (mode !== undefined && !(Number.isInteger(mode) && mode >= 0 && mode <= 0o7777)) {
    throw badValue(path, 'given a mode from 0 to 0o7777', mode);
  }
  for (const time of [mtime, atime]) {
    if (time !== undefined && !(types.isDate(time) && !Number.isNaN(time.getTime()))) {
      throw badValue(path, 'given its times as valid Dates', time);
    }
  }
  return attributesOf({ mode, mtime, atime });
}

function parseEntry(value: TreeEntry, path: string): TreeNode {
  checkChoice(value.type ?? null, ['file', 'folder', 'link', 'special'], `${where(path)}: type`);
  if (value.type === 'folder') return newFolder(parseAttributes(value, path));
  if (value.type === 'special') {
    checkChoice(value.kind ?? null, ['fifo', 'socket', 'device'], `${where(path)}: kind`);
    return { type: 'special', kind: value.kind };
  }
  if (value.type === 'file') {
    const file: FileNode = { type: 'file', content: value.content, ...parseAttributes(value, path) };
    if (isMatcher(file.content)) return { type: 'matcher', matcher: file.content, partOf: file };
    if (!isContent(file.content)) throw badValue(path, 'given a string or bytes as content', file.content);
    return file;
  }
  checkLinkChoice(value, where(path));
  const link: LinkNode = { type: 'link', target: value.target, kind: value.kind ?? 'auto', fallback: value.fallback };
  if (isMatcher(link.target)) return { type: 'matcher', matcher: link.target, partOf: link };
  checkPath(link.target, `${where(path)}: the target`);
  return link;
}

function parseValue(value: unknown, path: string): TreeNode {
  if (isContent(value)) return { type: 'file', content: value };
  if (isMatcher(value)) return { type: 'matcher', matcher: value };
  if (isEntry(value)) return parseEntry(value, path);
  if (isPlainObject(value)) return newFolder();
  throw badValue(path, 'a string or bytes (a file), a plain object (a folder) or an entry', value);
}

/** Gives the node that is in the tree afterwards: a folder that two keys name is one folder. */
function insert(folder: FolderNode, name: string, node: TreeNode, path: string): TreeNode {
  const present = folder.children.get(name);
  if (!present) {
    folder.children.set(name, node);
    return node;
  }
  if (present.type === 'folder' && node.type === 'folder' && !(attributesOf(present) && attributesOf(node))) {
    return Object.assign(present, attributesOf(node));
  }
  throw new TypeError(`${where(path)} clashes with another key that also describes ${JSON.stringify(name)}`);
}

/** Gives the contents that are still to be read, if the key is a folder's. */
function addKey(frame: Frame, key: string, allowMatchers: boolean): Use | undefined {
  const names = splitKey(key, frame.path);
  const depth = frame.depth + names.length;
  if (depth > MAX_DEPTH) throw new RangeError(`The tree spec is more than ${MAX_DEPTH} folders deep`);
  const path = joinNames(frame.path, key);
  const value = frame.spec[key];
  const parsed = parseValue(value, path);
  if (parsed.type === 'matcher' && !allowMatchers) {
    throw new TypeError(`${where(path)} is a matcher, which only toMatchTree takes`);
  }
  if (key.endsWith('/') && parsed.type !== 'folder') throw badValue(path, 'a folder, as it ends in "/"', value);
  const name = names.pop()!;
  let parent = frame.folder;
  for (const each of names) parent = insert(parent, each, newFolder(), path) as FolderNode;
  const folder = insert(parent, name, parsed, path);
  if (folder.type !== 'folder') return undefined;
  return { spec: isEntry(value) && value.type === 'folder' ? value.children : value, folder, path, depth };
}

/** Two things that are easily passed in a tree's place. */
function refuseLookAlike(root: unknown): void {
  const { fs, version } = (root ?? {}) as { fs?: { statSync?: unknown }; version?: unknown };
  if (typeof fs?.statSync === 'function') throw new TypeError('Expected a tree, not a host: use snapshotTree(host)');
  if (typeof version === 'number' && 'entries' in (root as object)) {
    throw new TypeError('Expected a tree, not its stored form: read that with parseTree');
  }
}

/** Checks a spec, and merges its flat and nested keys into one tree. */
export function parseSpec(root: unknown, { allowMatchers = false } = {}): FolderNode {
  refuseLookAlike(root);
  const frames: Frame[] = [];
  /** The number of entries below each object that has been met; `undefined` while it is being read. */
  const sizes = new Map<unknown, number | undefined>();
  // An object that is used again is only counted at first, since a few of them can describe billions of entries.
  const repeats: Use[] = [];
  let entries = 0;
  let isCounting = true;
  const enter = (use: Use): void => {
    const { spec, path } = use;
    if (!isPlainObject(spec) || isEntry(spec)) throw badValue(path, 'a plain object of names', spec);
    const size = sizes.get(spec);
    if (size === undefined && sizes.has(spec)) throw new TypeError(`${where(path)} is circular: it contains itself`);
    if (size !== undefined && isCounting) {
      entries += size;
      repeats.push(use);
    } else {
      sizes.set(spec, undefined);
      frames.push({ ...use, spec, keys: Object.keys(spec).values(), entriesBefore: entries });
    }
  };
  const read = (use: Use): void => {
    enter(use);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      if (entries > MAX_ENTRIES) throw new RangeError(`The tree spec has more than ${MAX_ENTRIES} entries`);
      const key = frame.keys.next().value;
      if (key === undefined) {
        sizes.set(frames.pop()!.spec, entries - frame.entriesBefore);
        continue;
      }
      if (isCounting) entries++;
      const contents = addKey(frame, key, allowMatchers);
      if (contents) enter(contents);
    }
  };
  const tree = newFolder();
  read({ spec: root, folder: tree, path: '', depth: 0 });
  isCounting = false;
  repeats.forEach(read);
  return tree;
}
