import type { Driver, RawStats } from '../../driver/driver.js';
import type { ErrorCode } from '../../driver/errno.js';
import { isFolder, isLink } from '../../driver/modes.js';
import { fromNtPath, toNtPath } from '../../win32/nt-path.js';
import type { Layer } from '../decorator.js';
import type { PathUse } from './calls.js';
import { peek, quietly } from './look.js';

export interface WalkRules {
  /** The entry of `folder` that the name stands for. */
  spell?(folder: string, typed: string): string;
  /** The target of an entry that is a link to the decorator, and not to the layer under it. */
  targetOf?(path: string, stats: RawStats): string | undefined;
}

/** One name that was looked up, be it from the path or from a link's target. */
export interface Step {
  typed: string;
  name: string;
  /** Absolute, with no link before its last name. */
  path: string;
  isLast: boolean;
  /** Whether it is a link that was followed. */
  isFollowed: boolean;
}

export interface Walk {
  /**
   * An absolute path to the same place with no link to follow. Where the walk met a dead end, the rest is appended,
   * so that the call fails with the host's own error.
   */
  path: string;
  steps: Step[];
  /** What is wrong with the path as typed, and `path` would hide. */
  error?: ErrorCode;
}

const MAX_LINKS: Partial<Record<NodeJS.Platform, number>> = { darwin: 32, win32: 63 };

/** What the outermost walk has found so far. In a stack, each of its lookups is a whole walk in the layer below. */
let found: Map<Driver, Map<string, RawStats | undefined>> | undefined;

/** The entry's own stats, or `undefined` if it cannot be reached. */
export function entryAt(driver: Driver, path: string): RawStats | undefined {
  const known = found?.get(driver) ?? new Map<string, RawStats | undefined>();
  found?.set(driver, known);
  if (!known.has(path))
    known.set(
      path,
      peek(() => driver.lstat(path)),
    );
  return known.get(path);
}

/** The absolute form of a path, read as text. On Windows it has no `\\?\` before a drive or a share. */
export function absolutePath({ driver, path: syntax }: Layer, ...paths: string[]): string {
  const plain = (path: string): string => {
    const ntPath = driver.platform === 'win32' ? toNtPath(path) : undefined;
    return ntPath && fromNtPath(ntPath) !== ntPath ? fromNtPath(ntPath) : path;
  };
  return syntax.resolve(...paths.map(plain));
}

export const childOf = ({ path: { sep } }: Layer, folder: string, name: string): string =>
  folder.endsWith(sep) ? folder + name : folder + sep + name;

interface Route {
  folder: string;
  names: string[];
  /** What follows the last name: a slash, or on Windows the name of a stream. */
  suffix: string;
}

function routeOf(layer: Layer, from: () => string, path: string): Route {
  if (layer.driver.platform !== 'win32') {
    const names = path.split('/').filter(Boolean);
    return { folder: path.startsWith('/') ? '/' : from(), names, suffix: path.endsWith('/') ? '/' : '' };
  }
  // Windows reads `..` as text, before it looks anything up.
  const absolute = absolutePath(layer, from(), path);
  const { root } = layer.path.parse(absolute);
  const rest = absolute.slice(root.length);
  const suffix = /(?<=[^\\]):[^\\]*$/.exec(rest)?.[0] ?? '';
  const names = rest.slice(0, rest.length - suffix.length).split('\\');
  return { folder: root, names: names.filter(Boolean), suffix };
}

function follow(layer: Layer, path: string, actsOn: PathUse['actsOn'], rules: WalkRules): Walk {
  const { driver } = layer;
  const maxLinks = MAX_LINKS[driver.platform] ?? 40;
  const steps: Step[] = [];
  if (path === '') return { path, steps };

  let { folder, names, suffix } = routeOf(layer, () => driver.cwd(), path);
  let links = 0;
  // Past a dead end any name fails alike, but a host that reads `..` as text, as memfs does, would back out of it.
  const endAt = (at: string): Walk => ({
    path: names.reduce((parent, name) => childOf(layer, parent, name === '..' ? '...' : name), at) + suffix,
    steps,
  });
  // On macOS, a slash after a link leads through it even for `rmdir` and `rename`.
  const followsLast = (): boolean =>
    actsOn === 'target' ||
    (suffix === '/' ? actsOn === 'link' || driver.platform === 'darwin' : actsOn === 'new-target');

  for (let typed = names.shift(); typed !== undefined; typed = names.shift()) {
    const isLast = names.length === 0;
    if (typed === '.' || typed === '..') {
      const dots = childOf(layer, folder, folder === '/' ? '.' : typed);
      if (isLast || !entryAt(driver, dots)) return endAt(dots);
      if (typed === '..') folder = layer.path.dirname(folder);
      continue;
    }
    const name = rules.spell?.(folder, typed) ?? typed;
    const entry = childOf(layer, folder, name);
    const stats = isLast && !followsLast() ? undefined : entryAt(driver, entry);
    const target = stats && (isLink(stats) ? peek(() => driver.readlink(entry)) : rules.targetOf?.(entry, stats));
    steps.push({ typed, name, path: entry, isLast, isFollowed: target !== undefined });
    if (target === undefined) {
      if (isLast || !stats || !isFolder(stats)) return endAt(entry);
      folder = entry;
      continue;
    }
    if (++links > maxLinks) return { ...endAt(entry), error: 'ELOOP' };
    if (target === '') return { ...endAt(entry), error: 'ENOENT' };
    const route = routeOf(layer, () => folder, target);
    if (isLast) suffix ||= route.suffix;
    folder = route.folder;
    names = [...route.names, ...names];
  }
  return { path: folder, steps };
}

/** Looks a path up name by name, as the kernel does, so that a decorator sees what lies behind each link on the way. */
export function walk(layer: Layer, path: string, actsOn: PathUse['actsOn'], rules: WalkRules = {}): Walk {
  const outer = found;
  found ??= new Map();
  try {
    return quietly(() => follow(layer, path, actsOn, rules));
  } finally {
    found = outer;
  }
}
