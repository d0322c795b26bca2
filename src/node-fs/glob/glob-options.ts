import { node } from '../../driver/versions.js';
import { checkBoolean, checkInteger, checkObject, checkString, NO_OPTIONS } from '../arguments/checks.js';
import { fromUrl } from '../arguments/paths.js';
import { invalidType } from '../errors/coded-errors.js';
import type { Io } from '../io.js';
import { createMatcher } from './matcher.js';

/** A plain name, a test for names, or a symbol for `**`. */
export type Segment = string | { test(name: string): boolean } | symbol;

export interface Pattern {
  segments: Segment[];
  /** For each segment, the text of the pattern from there on. Two patterns with the same rest do the same work. */
  rests: string[];
  isAbsolute: boolean;
}

export interface GlobOptions {
  /** Unchecked until it is first used, as in Node: see `checkRoot`. */
  root: string;
  withFileTypes: boolean;
  followSymlinks: boolean;
  maxDepth: number;
  /** The user's `exclude`, when it is a function. */
  rejects: ((entry: unknown) => unknown) | undefined;
  /** The user's `exclude`, when it is a list of patterns. */
  excludes: ((absolute: string) => boolean) | undefined;
}

const checkStrings = (values: unknown[], name: string): string[] =>
  Array.from(values, (value, index) => checkString(value, `${name}[${index}]`));

export const checkRoot = (root: unknown): string => checkString(root, 'paths[0]');

export function checkGlobOptions(io: Io, given: unknown = NO_OPTIONS): GlobOptions {
  const { cwd, exclude, followSymlinks, maxDepth, withFileTypes } = checkObject(given);
  const root = (fromUrl(io, cwd) ?? '.') as string;
  const isLimited = node.globTakesMaxDepth && maxDepth != null && maxDepth !== Infinity;
  const options: GlobOptions = {
    root,
    withFileTypes: Boolean(withFileTypes),
    followSymlinks: node.globTakesFollowSymlinks && checkBoolean(followSymlinks ?? false, 'options.followSymlinks'),
    maxDepth: isLimited ? checkInteger(maxDepth, 'options.maxDepth', 0) : Infinity,
    rejects: typeof exclude === 'function' ? (exclude as GlobOptions['rejects']) : undefined,
    excludes: undefined,
  };
  if (isLimited) checkRoot(root);
  if (Array.isArray(exclude)) {
    const matchers = checkStrings(exclude, 'options.exclude').map((pattern) =>
      createMatcher(io, io.resolve(checkRoot(root), pattern), { nocaseMagicOnly: !node.globTakesFollowSymlinks }),
    );
    options.excludes = (absolute) => matchers.some((matcher) => matcher.match(absolute));
  } else if (exclude != null && !options.rejects) {
    throw invalidType('options.exclude', 'of type function or string[]', exclude);
  }
  return options;
}

export function checkPatterns(io: Io, given: unknown): Pattern[] {
  if (typeof given === 'object' && !Array.isArray(given)) throw invalidType('patterns', 'an instance of Array', given);
  const texts = Array.isArray(given) ? checkStrings(given, 'patterns') : [checkString(given, 'patterns')];
  return texts.flatMap((text) => {
    const { set, globParts } = createMatcher(io, text, { nocaseMagicOnly: true });
    return set.map((segments, index) => {
      const parts = globParts[index]!;
      const rests = parts.map((_, at) => parts.slice(at).join('/'));
      return { segments, rests, isAbsolute: io.path.isAbsolute(parts.join('/')) };
    });
  });
}
