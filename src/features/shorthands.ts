import type { Host } from '../host/host.js';
import type { FeatureName } from './features.js';
import { requires } from './requires.js';

function shorthand(name: FeatureName): (host?: Host) => void {
  return (host) => requires(name, host);
}

/**
 * Skips the test unless the host has symlinks.
 * @example requiresSymlinks();
 */
export const requiresSymlinks = shorthand('symlinks');

/**
 * Skips the test unless the host has junctions.
 * @example requiresJunctions();
 */
export const requiresJunctions = shorthand('junctions');

/**
 * Skips the test unless the host has hard links.
 * @example requiresHardlinks();
 */
export const requiresHardlinks = shorthand('hardlinks');

/**
 * Skips the test unless the host keeps all nine permission bits.
 * @example requiresUnixModeBits();
 */
export const requiresUnixModeBits = shorthand('unixModeBits');

/**
 * Skips the test unless the host keeps the executable bit.
 * @example requiresExecutableBit();
 */
export const requiresExecutableBit = shorthand('executableBit');

/**
 * Skips the test unless the host enforces modes, which it does not for root.
 * @example requiresPermissionsEnforced();
 */
export const requiresPermissionsEnforced = shorthand('permissionsEnforced');

/**
 * Skips the test unless the host lets a file be given to another user.
 * @example requiresChown();
 */
export const requiresChown = shorthand('chown');

/**
 * Skips the test unless the host tells names apart by case.
 * @example requiresCaseSensitive();
 */
export const requiresCaseSensitive = shorthand('caseSensitive');

/**
 * Skips the test unless the host ignores case in names.
 * @example requiresCaseInsensitive();
 */
export const requiresCaseInsensitive = shorthand('caseInsensitive');

/**
 * Skips the test unless the host keeps the case of names.
 * @example requiresCasePreserving();
 */
export const requiresCasePreserving = shorthand('casePreserving');

/**
 * Skips the test unless the host ignores case in names, and keeps it.
 * @example requiresCaseInsensitiveCasePreserving();
 */
export const requiresCaseInsensitiveCasePreserving = shorthand('caseInsensitiveCasePreserving');

/**
 * Skips the test unless the host takes names beyond ASCII.
 * @example requiresUnicodeNames();
 */
export const requiresUnicodeNames = shorthand('unicodeNames');

/**
 * Skips the test unless the host takes NFC and NFD for one name.
 * @example requiresNormalizationInsensitive();
 */
export const requiresNormalizationInsensitive = shorthand('normalizationInsensitive');

/**
 * Skips the test unless the host takes names that are not UTF-8.
 * @example requiresByteNames();
 */
export const requiresByteNames = shorthand('byteNames');

/**
 * Skips the test unless the host takes a backslash in a name.
 * @example requiresBackslashInNames();
 */
export const requiresBackslashInNames = shorthand('backslashInNames');

/**
 * Skips the test unless the host takes paths of over 260 characters.
 * @example requiresLongPaths();
 */
export const requiresLongPaths = shorthand('longPaths');

/**
 * Skips the test unless the host can rename over an open file.
 * @example requiresRenameOverOpenFile();
 */
export const requiresRenameOverOpenFile = shorthand('renameOverOpenFile');

/**
 * Skips the test unless the host gives each file one inode number.
 * @example requiresStableInodes();
 */
export const requiresStableInodes = shorthand('stableInodes');

/**
 * Skips the test unless the host keeps fractions of a second.
 * @example requiresSubsecondTimes();
 */
export const requiresSubsecondTimes = shorthand('subsecondTimes');

/**
 * Skips the test unless the host can clone files.
 * @example requiresReflinks();
 */
export const requiresReflinks = shorthand('reflinks');

/**
 * Skips the test unless the host has named pipes.
 * @example requiresFifos();
 */
export const requiresFifos = shorthand('fifos');
