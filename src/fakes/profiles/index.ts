import { describeValue, rejectUnknownKeys } from '../../support/arguments.js';
import { nearestName } from '../../support/suggest.js';
import { exfat } from './exfat.js';
import { linux } from './linux.js';
import { macos, macosCaseSensitive, macosHfs } from './macos.js';
import type { Profile } from './profile.js';
import { checkRules } from './validation.js';
import { windows, windowsUnprivileged } from './windows.js';

export type { Profile } from './profile.js';

const PROFILES = {
  linux,
  macos,
  'macos-case-sensitive': macosCaseSensitive,
  'macos-hfs': macosHfs,
  windows,
  'windows-unprivileged': windowsUnprivileged,
  exfat,
};

export type ProfileName = keyof typeof PROFILES;

export const PROFILE_NAMES: readonly ProfileName[] = Object.keys(PROFILES) as ProfileName[];

/** The rules that differ from those of the profile extended. */
export interface ProfileDefinition extends Partial<Omit<Profile, 'errors' | 'folders'>> {
  readonly extends: ProfileName | Profile;
  readonly errors?: Partial<Profile['errors']>;
  readonly folders?: Partial<Profile['folders']>;
}

function freeze(profile: Profile): Profile {
  for (const rule of Object.values(profile)) Object.freeze(rule);
  return Object.freeze(profile);
}

const checked = new WeakSet<Profile>(Object.values(PROFILES).map(freeze));

export function resolveProfile(profile: string | Profile): Profile {
  if (typeof profile === 'string') {
    if (Object.hasOwn(PROFILES, profile)) return PROFILES[profile as ProfileName];
    const nearest = nearestName(profile, PROFILE_NAMES);
    throw new TypeError(
      `Unknown profile ${JSON.stringify(profile)}. Did you mean "${nearest}"? Profiles: ${PROFILE_NAMES.join(', ')}`,
    );
  }
  if (checked.has(profile)) return profile;
  if (typeof profile?.name !== 'string' || typeof profile.errors !== 'object' || !('pathSyntax' in profile)) {
    throw new TypeError(`Expected a profile's name or the result of defineProfile, but got ${describeValue(profile)}`);
  }
  // A copy, such as one that came from another process.
  return defineProfile({ ...profile, extends: linux });
}

/**
 * A profile of your own: another's rules, with some changed.
 *
 * @example
 * const networkShare = defineProfile({ extends: 'macos', name: 'smb', inodeNumbers: 'per-spelling' });
 * const fake = createFake(networkShare);
 */
export function defineProfile(definition: ProfileDefinition): Profile {
  if (definition?.extends === undefined) {
    throw new TypeError(`defineProfile needs a profile to extend, such as { extends: 'linux' }`);
  }
  const { extends: parent, errors = {}, folders = {}, ...rules } = definition;
  const base = resolveProfile(parent);
  rejectUnknownKeys('rule', rules, Object.keys(base));
  rejectUnknownKeys('error situation', errors, Object.keys(base.errors));
  rejectUnknownKeys('folder', folders, Object.keys(base.folders));
  const profile: Profile = {
    ...base,
    name: `custom-${base.name}`,
    ...structuredClone(rules),
    errors: { ...base.errors, ...errors },
    folders: { ...base.folders, ...folders },
  };
  checkRules(profile, linux);
  checked.add(freeze(profile));
  return profile;
}
