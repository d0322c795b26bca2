import { linux } from './linux.js';
import type { Profile } from './profile.js';
import { windows } from './windows.js';

/** An exFAT disk under the Linux kernel's own driver (fs/exfat), mounted for the user with a umask of 022. */
export const exfat: Profile = {
  ...linux,
  name: 'exfat',

  caseFolding: 'exfat-table',
  // The kernel finds both spellings to be one directory entry, and renaming an entry to itself does nothing.
  renamesCaseOnly: false,
  nameLengthUnit: 'utf16',
  illegalCharacters: windows.illegalCharacters,
  invalidUtf8: 'refused',
  dropsTrailingDots: true,
  symlinks: false,
  maxLinks: 1,
  fixedMode: 0o755,
  readOnlyAttribute: true,
  timeResolutionNs: 1e7,
  accessTimeResolutionNs: 2e9,
  timeRange: [315_532_800, 4_354_819_199],
  sparseFiles: false,
  maxFileSize: Number.MAX_SAFE_INTEGER,
  inodeNumbers: 'unique',
  statfsType: 0x2011_bab0,
};
