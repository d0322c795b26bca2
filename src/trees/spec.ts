import type { LinkChoice } from '../links/kinds.js';
import { checkOptions } from '../support/arguments.js';

/**
 * A folder's contents. A string or bytes is a file, an object is a folder, and `entry` makes all else. A key may be a
 * path with `/`. A snapshot is a spec too.
 *
 * @example
 * const spec: TreeSpec = { src: { 'a.txt': 'text' }, 'bin/run': entry.file('#!/bin/sh', { mode: 0o755 }), empty: {} };
 */
export interface TreeSpec {
  readonly [name: string]: TreeValue;
}

export type TreeValue = string | Uint8Array | TreeEntry | TreeSpec;

export interface Attributes {
  /** Permission bits, such as `0o755`. */
  mode?: number | undefined;
  mtime?: Date | undefined;
  atime?: Date | undefined;
}

export type SpecialKind = 'fifo' | 'socket' | 'device';

/** Plain data. No file or folder is written as `true`, so `isEntry` cannot be taken for a name. */
export type TreeEntry = { isEntry: true } & (
  | ({ type: 'file'; content: string | Uint8Array } & Attributes)
  | ({ type: 'folder'; children: TreeSpec } & Attributes)
  | ({ type: 'link'; target: string } & LinkChoice)
  | { type: 'special'; kind: SpecialKind }
);

/** A test runner's asymmetric matcher, such as `expect.anything()`. */
export interface Matcher {
  asymmetricMatch(actual: unknown): boolean;
}

/** What `toMatchTree` takes: a spec in which a matcher may stand for any value. */
export type TreePattern = Matcher | { readonly [name: string]: TreeValue | TreePattern };

export const ATTRIBUTE_NAMES = ['mode', 'mtime', 'atime'] as const;

/**
 * The entries of a spec that a string, bytes or a plain object cannot describe.
 *
 * @example
 * buildTree(host, {
 *   run: entry.file('#!/bin/sh', { mode: 0o755, mtime: new Date('2020-01-01') }),
 *   private: entry.folder({ key: 'secret' }, { mode: 0o700 }),
 *   latest: entry.link('private', { fallback: ['junction', 'copy'] }),
 * });
 */
export const entry = {
  file(content: string | Uint8Array, attributes: Attributes = {}): TreeEntry {
    checkOptions(attributes, ATTRIBUTE_NAMES, 'entry.file');
    return { isEntry: true, type: 'file', content, ...attributes };
  },
  folder(children: TreeSpec, attributes: Attributes = {}): TreeEntry {
    checkOptions(attributes, ATTRIBUTE_NAMES, 'entry.folder');
    return { isEntry: true, type: 'folder', children, ...attributes };
  },
  /** `target` is read from the link's folder. The options are those of `link`. */
  link(target: string, choice: LinkChoice = {}): TreeEntry {
    checkOptions(choice, ['kind', 'fallback'], 'entry.link');
    const { kind = 'auto', fallback } = choice;
    return { isEntry: true, type: 'link', target, kind, ...(fallback !== undefined && { fallback }) };
  },
};
