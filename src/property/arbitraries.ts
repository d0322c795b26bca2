import * as fc from 'fast-check';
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
 * fc.assert(fc.property(fileNames('plain', 'reserved'), (name) => isPortable(sanitize(name))));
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
 * fc.assert(fc.property(twinNames('case'), ([one, other]) => storesBoth(createFake('macos'), one, other)));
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
 * fc.assert(fc.property(relativePaths({ oddSpellings: true }), (path) => isInside('/site', `/site/${path}`)));
 */
export function relativePaths(options: RelativePathOptions = {}): fc.Arbitrary<string> {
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
