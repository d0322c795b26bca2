import * as fc from 'fast-check';
import { checkOptions } from '../support/arguments.js';
import { entry, type TreeSpec, type TreeValue } from '../trees/spec.js';
import * as awkward from './calls/awkward-names.js';

const NAMES = {
  plain: ['a', 'b', 'c', 'd', 'index.js', 'notes.txt'],
  case: awkward.CASE_TWINS.flat(),
  normalization: awkward.NORMALIZATION_TWINS.flat(),
  reserved: [...awkward.DEVICE_NAMES, ...awkward.RESERVED_NAMES],
  long: awkward.LONG_NAMES,
  unusual: awkward.UNUSUAL_NAMES,
};

export type NameKind = keyof typeof NAMES;

function checkDepth(maxDepth: number): void {
  if (Number.isInteger(maxDepth) && maxDepth >= 1 && maxDepth <= 8) return;
  throw new RangeError(`maxDepth must be a whole number from 1 to 8, but is ${maxDepth}`);
}

/**
 * Names of the given kinds, or of all. Each kind is a short list, so that names collide.
 *
 * @example
 * await fc.assert(fc.property(fileNames('plain', 'reserved'), (name) => isPortable(sanitize(name))));
 */
export function fileNames(...kinds: NameKind[]): fc.Arbitrary<string> {
  const all = Object.keys(NAMES) as NameKind[];
  const unknown = kinds.find((kind) => !all.includes(kind));
  if (unknown !== undefined) {
    throw new TypeError(`Unknown kind of name ${JSON.stringify(unknown)}. The kinds are: ${all.join(', ')}`);
  }
  const lists = (kinds.length > 0 ? kinds : all).map((kind) => fc.constantFrom(...NAMES[kind]));
  return fc.oneof({ withCrossShrink: true }, ...lists);
}

/**
 * Two different strings that some filesystems take for one name: they differ in case, or are NFC and NFD.
 *
 * @example
 * await fc.assert(fc.property(twinNames('case'), ([one, other]) => storesBoth(createFake('macos'), one, other)));
 */
export function twinNames(kind?: 'case' | 'normalization'): fc.Arbitrary<[string, string]> {
  if (kind !== undefined && kind !== 'case' && kind !== 'normalization') {
    throw new TypeError(`Unknown kind of twin ${JSON.stringify(kind)}. The kinds are: case, normalization`);
  }
  const pairs = [
    ...(kind === 'normalization' ? [] : awkward.CASE_TWINS),
    ...(kind === 'case' ? [] : awkward.NORMALIZATION_TWINS),
  ];
  return fc
    .tuple(fc.constantFrom(...pairs), fc.boolean())
    .map(([[one, other], swapped]) => (swapped ? [other, one] : [one, other]));
}

export interface RelativePathOptions {
  /** Default: `fileNames('plain')`. */
  names?: fc.Arbitrary<string> | undefined;
  /** The most names in a path, from 1 to 8. Default: 3. */
  maxDepth?: number | undefined;
  /** Adds `./`, `name/../`, doubled slashes and a trailing one. As text, the path still stays in its folder. */
  oddSpellings?: boolean | undefined;
}

/**
 * Relative paths with `/` between their names.
 *
 * @example
 * await fc.assert(fc.property(relativePaths({ oddSpellings: true }), (path) => isInside('/site', `/site/${path}`)));
 */
export function relativePaths(options: RelativePathOptions = {}): fc.Arbitrary<string> {
  checkOptions(options, ['names', 'maxDepth', 'oddSpellings'], 'relativePaths');
  const { names = fileNames('plain'), maxDepth = 3, oddSpellings = false } = options;
  checkDepth(maxDepth);
  const length = { minLength: 1, maxLength: maxDepth };
  if (!oddSpellings) return fc.array(names, length).map((parts) => parts.join('/'));
  const detour = fc.oneof(
    fc.constantFrom('', './', './/'),
    names.map((name) => `${name}/../`),
  );
  return fc
    .tuple(fc.array(fc.tuple(detour, names), length), fc.constantFrom('', '', '/', '/.'))
    .map(([parts, end]) => parts.map((part) => part.join('')).join('/') + end);
}

export interface TreeOptions {
  /** Default: `fileNames('plain')`. */
  names?: fc.Arbitrary<string> | undefined;
  /** The most names in a path, from 1 to 8. Default: 3. */
  maxDepth?: number | undefined;
  /** Adds relative symlinks, each to a file or folder of the same tree. */
  symlinks?: boolean | undefined;
}

type Folder = Map<string, TreeValue | Folder>;

function toSpec(folder: Folder): TreeSpec {
  return Object.fromEntries([...folder].map(([name, value]) => [name, value instanceof Map ? toSpec(value) : value]));
}

/** Puts `value` at `path`, unless something is there or a file is in the way. */
function place(root: Folder, path: string[], value: TreeValue | Folder): boolean {
  let folder = root;
  for (const name of path.slice(0, -1)) {
    const child = folder.get(name) ?? new Map();
    if (!(child instanceof Map)) return false;
    folder.set(name, child);
    folder = child;
  }
  if (folder.has(path.at(-1)!)) return false;
  folder.set(path.at(-1)!, value);
  return true;
}

/**
 * Specs for `buildTree`, with text files, binary files and empty folders.
 *
 * @example
 * await fc.assert(fc.property(trees(), (tree) => survivesBackup(createFake('windows', { tree }))));
 */
export function trees(options: TreeOptions = {}): fc.Arbitrary<TreeSpec> {
  checkOptions(options, ['names', 'maxDepth', 'symlinks'], 'trees');
  const { names = fileNames('plain'), maxDepth = 3, symlinks = false } = options;
  checkDepth(maxDepth);
  const path = fc.array(names, { minLength: 1, maxLength: maxDepth });
  // The first byte is never UTF-8, so a snapshot gives these back as bytes.
  const bytes = fc.uint8Array().map((rest) => Buffer.of(0xff, ...rest));
  const content = fc.oneof({ arbitrary: fc.string(), weight: 4 }, bytes, fc.constant(undefined));
  const links = fc.array(fc.tuple(path, fc.nat()), { maxLength: symlinks ? 4 : 0 });
  return fc.tuple(fc.array(fc.tuple(path, content)), links).map(([entries, linked]) => {
    const root: Folder = new Map();
    const targets = entries.filter(([at, value]) => place(root, at, value ?? new Map())).map(([at]) => at);
    for (const [at, choice] of targets.length > 0 ? linked : []) {
      const target = [...at.slice(1).fill('..'), ...targets[choice % targets.length]!].join('/');
      place(root, at, entry.link(target));
    }
    return toSpec(root);
  });
}
