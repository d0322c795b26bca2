import { types } from 'node:util';
import { pathFromBytes, pathToBytes } from '../driver/raw-path.js';
import { checkChoice, checkPath, describeValue } from '../links/arguments.js';
import { checkLinkChoice } from '../links/kinds.js';
import { attributesOf, joinNames, type FileNode, type FolderNode, type LinkNode, type TreeNode } from './nodes.js';
import type { Attributes, Matcher, TreeEntry } from './spec.js';

const MAX_DEPTH = 10_000;
/** A spec that uses one object many times can describe far more entries than it holds. */
const MAX_ENTRIES = 2_000_000;

interface Frame {
  spec: Record<string, unknown>;
  keys: Iterator<string, undefined>;
  folder: FolderNode;
  path: string;
  depth: number;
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

/** Checks a spec, and merges its flat and nested keys into one tree. */
export function parseSpec(root: unknown, { allowMatchers = false } = {}): FolderNode {
  const frames: Frame[] = [];
  const openSpecs = new Set<unknown>();
  const enter = (spec: unknown, folder: FolderNode, path: string, depth: number): void => {
    if (!isPlainObject(spec) || isEntry(spec)) throw badValue(path, 'a plain object of names', spec);
    if (openSpecs.has(spec)) throw new TypeError(`${where(path)} is circular: the folder contains itself`);
    openSpecs.add(spec);
    frames.push({ spec, keys: Object.keys(spec).values(), folder, path, depth });
  };
  const tree = newFolder();
  enter(root, tree, '', 0);
  let entries = 0;
  for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
    const key = frame.keys.next().value;
    if (key === undefined) {
      openSpecs.delete(frames.pop()!.spec);
      continue;
    }
    const names = splitKey(key, frame.path);
    const depth = frame.depth + names.length;
    if (depth > MAX_DEPTH) throw new RangeError(`The tree spec is more than ${MAX_DEPTH} folders deep`);
    if (++entries > MAX_ENTRIES) throw new RangeError(`The tree spec has more than ${MAX_ENTRIES} entries`);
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
    const node = insert(parent, name, parsed, path);
    if (node.type === 'folder')
      enter(isEntry(value) && value.type === 'folder' ? value.children : value, node, path, depth);
  }
  return tree;
}
