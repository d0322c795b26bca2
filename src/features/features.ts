import { type Host, isRealDisk } from '../host/host.js';
import { probeFifos } from '../probes/fifos.js';
import { probeRenameOverOpenFile, probeStableInodes } from '../probes/files.js';
import { type Finding, no, yes } from '../probes/finding.js';
import { probeHardlinks, probeJunctions, probeReflinks, probeSymlinks } from '../probes/links.js';
import { probeChown, probeExecutableBit, probePermissionsEnforced, probeUnixModeBits } from '../probes/modes.js';
import {
  probeBackslashInNames,
  probeByteNames,
  probeCaseInsensitive,
  probeCasePreserving,
  probeLongPaths,
  probeNormalizationInsensitive,
  probeUnicodeNames,
} from '../probes/names.js';
import { runProbe, type Scratch } from '../probes/scratch.js';
import { createFeature, type Feature, type FeatureDefinition } from './feature.js';
import { measures } from './measures.js';

function probed(name: string, probe: (scratch: Scratch) => Finding, remedy?: FeatureDefinition['remedy']): Feature {
  return createFeature({ name, remedy, probe: (host) => runProbe(name, host, probe) });
}

/** A feature that follows from other answers, with no experiment of its own. */
function derived(name: string, probe: (host: Host) => Finding): Feature {
  return createFeature({ name, probe });
}

// A remedy is only advice, so unlike a probe it may go by the platform.
function symlinkRemedy(host: Host): string | undefined {
  const lacksOnlyThePrivilege = host.platform === 'win32' && features.symlinks.check(host).evidence.includes('EPERM');
  return lacksOnlyThePrivilege ? 'turn on Developer Mode, or run as administrator' : undefined;
}

/** Advice that helps only where modes are kept at all. */
function changeUser(onDisk: string, onFake: string): (host: Host) => string | undefined {
  return (host) => (features.unixModeBits.available(host) ? (isRealDisk(host) ? onDisk : onFake) : undefined);
}

/**
 * The built-in features. Each is found by trying it on the host, once.
 *
 * @example
 * features.symlinks.check(createFake('windows-unprivileged'));
 * // { available: false, evidence: 'symlink failed with EPERM' }
 */
export const features = {
  /** Symlinks to files and to folders can be made and followed. */
  symlinks: probed('symlinks', probeSymlinks, symlinkRemedy),
  /** Windows junctions can be made and followed. */
  junctions: probed('junctions', probeJunctions),
  /** One file can have two names. */
  hardlinks: probed('hardlinks', probeHardlinks),
  /** All nine permission bits read back as set. */
  unixModeBits: probed('unixModeBits', probeUnixModeBits),
  /** The owner's executable bit can be set and cleared. */
  executableBit: probed('executableBit', probeExecutableBit),
  /** Modes can forbid reading a file and writing in a folder. False for root. */
  permissionsEnforced: probed(
    'permissionsEnforced',
    probePermissionsEnforced,
    changeUser('run as a user other than root', 'use a host whose user is not root'),
  ),
  /** A file can be given to another user. */
  chown: probed('chown', probeChown, changeUser('run as root', 'use a host whose user is root')),
  /** Names that differ in case are different names. */
  caseSensitive: derived('caseSensitive', (host): Finding => {
    const { available, evidence } = features.caseInsensitive.check(host);
    return { available: !available, evidence };
  }),
  /** A file is found under a name in another case. */
  caseInsensitive: probed('caseInsensitive', probeCaseInsensitive),
  /** Names are listed in the case they were made with. */
  casePreserving: probed('casePreserving', probeCasePreserving),
  /** Both, as is the default on macOS and Windows. */
  caseInsensitiveCasePreserving: derived('caseInsensitiveCasePreserving', (host): Finding => {
    const insensitive = features.caseInsensitive.check(host);
    if (!insensitive.available) return insensitive;
    const preserving = features.casePreserving.check(host);
    return preserving.available ? yes(`${insensitive.evidence}, and ${preserving.evidence}`) : preserving;
  }),
  /** Names may hold characters beyond ASCII, emoji among them. */
  unicodeNames: probed('unicodeNames', probeUnicodeNames),
  /** The NFC and NFD spellings of a name are one name. */
  normalizationInsensitive: probed('normalizationInsensitive', probeNormalizationInsensitive),
  /** Names may hold bytes that are not UTF-8. */
  byteNames: probed('byteNames', probeByteNames),
  /** A backslash is an ordinary character in a name. */
  backslashInNames: probed('backslashInNames', probeBackslashInNames),
  /** Node can use paths of over 260 characters. */
  longPaths: probed('longPaths', probeLongPaths),
  /** `rename` can replace a file that is open. */
  renameOverOpenFile: probed('renameOverOpenFile', probeRenameOverOpenFile),
  /** A file has an inode number of its own, under every spelling and after a rename. */
  stableInodes: probed('stableInodes', probeStableInodes),
  /** Modification times keep fractions of a second. */
  subsecondTimes: derived('subsecondTimes', (host) => {
    const { value, evidence } = measures.timeResolutionMs.check(host);
    return value < 1000 ? yes(evidence) : no(evidence);
  }),
  /** `copyFile` can make copy-on-write clones. */
  reflinks: probed('reflinks', probeReflinks),
  /** Named pipes can be made. Only a real disk has them. */
  fifos: probed('fifos', probeFifos),
} as const;

export type FeatureName = keyof typeof features;
