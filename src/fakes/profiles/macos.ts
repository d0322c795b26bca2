import { linux } from './linux.js';
import type { Profile } from './profile.js';

/** macOS on APFS, as it ships. */
export const macos: Profile = {
  ...linux,
  name: 'macos',

  platform: 'darwin',
  folders: { root: '/Users/user/project', home: '/Users/user', temp: '/var/folders/zz/user/T' },
  systemLinks: { '/tmp': 'private/tmp', '/var': 'private/var' },
  maxPathLength: 1023,
  maxLinkHops: 32,
  // xnu's lookup follows a link wherever NAMEI_TRAILINGSLASH is set, whatever the call (bsd/vfs/vfs_lookup.c).
  trailingSlashFollowsLink: true,
  realpathSpelling: 'stored',
  newFileGroup: 'folder',
  symlinkModes: true,
  emptySymlinks: true,
  followsLastLink: ['access', 'chmod', 'link'],
  protectsHardLinks: false,
  appendIgnoresPosition: false,
  // From bsd/vfs/vfs_subr.c and vfs_lookup.c, but for `noReflinks`: libuv has no cloning on macOS.
  errors: {
    ...linux.errors,
    stickyFolder: 'EACCES',
    invalidUtf8: 'EILSEQ',
    noSymlinks: 'ENOTSUP',
    noHardLinks: 'ENOTSUP',
    noReflinks: 'ENOSYS',
    unlinkFolder: 'EPERM',
    renameDots: 'EINVAL',
    createWithSlash: 'ENOENT',
  },

  caseFolding: 'unicode',
  normalization: 'ignored',
  nameLengthUnit: 'utf16',
  invalidUtf8: 'refused',
  maxLinks: 2 ** 31 - 1,
  timeRange: [-9_223_372_036, 9_223_372_036],
  maxFileSize: Number.MAX_SAFE_INTEGER,
  folderLinks: 'entries',
  folderSize: [64, 32],
  inodeNumbers: 'unique',
  statfsType: 26,
};

export const macosCaseSensitive: Profile = { ...macos, name: 'macos-case-sensitive', caseFolding: 'none' };

/** macOS on HFS+. The limits are those of Apple's hfs source. */
export const macosHfs: Profile = {
  ...macos,
  name: 'macos-hfs',
  // HFS+ has a one-to-one table of its own. NTFS's is the nearest at hand.
  caseFolding: 'upcase-table',
  normalization: 'decomposed',
  invalidUtf8: 'escaped',
  maxLinks: 32_767,
  timeResolutionNs: 1e9,
  accessTimeResolutionNs: 1e9,
  timeRange: [0, 2_212_122_495],
  sparseFiles: false,
  folderSize: [68, 34],
  statfsType: 17,
};
