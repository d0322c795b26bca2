// The right answers of the probes on each system: the features that it has, and its measures.

export interface Answers {
  features: string[];
  maxNameLength: number | null;
  timeResolutionMs: number;
}

const NAMES = ['casePreserving', 'unicodeNames', 'longPaths'];
const FOLDS_CASE = ['caseInsensitive', 'caseInsensitiveCasePreserving'];
const POSIX = [
  ...NAMES,
  'symlinks',
  'hardlinks',
  'unixModeBits',
  'executableBit',
  'backslashInNames',
  'renameOverOpenFile',
  'stableInodes',
];
const LINUX = [...POSIX, 'caseSensitive', 'byteNames', 'subsecondTimes'];
const APPLE = [...POSIX, 'permissionsEnforced', 'normalizationInsensitive'];
const WINDOWS = [...NAMES, ...FOLDS_CASE, 'hardlinks', 'stableInodes', 'subsecondTimes'];

function answers(features: string[], timeResolutionMs = 0.001, maxNameLength: number | null = 255): Answers {
  return { features: features.toSorted(), maxNameLength, timeResolutionMs };
}

export const FAKES = {
  linux: answers([...LINUX, 'permissionsEnforced']),
  macos: answers([...APPLE, ...FOLDS_CASE, 'subsecondTimes']),
  'macos-case-sensitive': answers([...APPLE, 'caseSensitive', 'subsecondTimes']),
  'macos-hfs': answers([...APPLE, ...FOLDS_CASE], 1000),
  windows: answers([...WINDOWS, 'symlinks', 'junctions']),
  'windows-unprivileged': answers([...WINDOWS, 'junctions']),
  exfat: answers([...NAMES, ...FOLDS_CASE, 'renameOverOpenFile', 'stableInodes', 'subsecondTimes'], 10),
};

export const EXT4_AS_ROOT = answers([...LINUX, 'fifos', 'chown']);
export const EXT4_AS_USER = answers([...LINUX, 'fifos', 'permissionsEnforced']);
export const EXFAT_FUSE = answers([...NAMES, ...FOLDS_CASE, 'renameOverOpenFile'], 1000);
/** Wine has no reparse points: its symlink reports success and creates nothing. */
export const WINE = answers(WINDOWS);
export const MEMFS = answers([...POSIX, 'caseSensitive', 'subsecondTimes', 'permissionsEnforced', 'chown'], 1, null);

/** The answers in a host of `everyfs probe --json`. */
export function answersIn({ features, measures, error }): Answers {
  if (error) throw new Error(error);
  const { maxNameLength, timeResolutionMs } = JSON.parse(JSON.stringify(measures));
  const available = Object.keys(features).filter((name) => features[name].available);
  return answers(available, timeResolutionMs.value, maxNameLength.value);
}
