import { libuv } from '../../driver/versions.js';
import { linux } from './linux.js';
import type { Profile } from './profile.js';

const CONTROL_CHARACTERS = String.fromCharCode(...Array.from({ length: 31 }, (_, index) => index + 1));

/** Windows on NTFS, with Developer Mode on. Most rules are read in libuv's src/win/fs.c. */
export const windows: Profile = {
  name: 'windows',

  platform: 'win32',
  folders: {
    root: 'C:\\Users\\user\\project',
    home: 'C:\\Users\\user',
    temp: 'C:\\Users\\user\\AppData\\Local\\Temp',
  },
  systemLinks: {},
  pathSyntax: 'windows',
  // The NT limit, less the `\\?\` that Node puts before every path.
  maxPathLength: 32_762,
  maxLinkHops: 63,
  trailingSlashFollowsLink: false,
  checksNamesOn: 'lookup',
  listingOrder: 'upcase',
  realpathSpelling: 'stored',
  permissions: 'attributes',
  newFileGroup: 'user',
  linkStorage: 'reparse-points',
  symlinksNeedPrivilege: false,
  symlinkModes: false,
  emptySymlinks: false,
  // `access` and `chmod` are GetFileAttributesW and SetFileAttributesW, which stop at the link.
  followsLastLink: ['exclusive-open'],
  protectsHardLinks: false,
  shareModes: true,
  renamesOverOpenFile: false,
  renamesAboveOpenFile: false,
  renameReplaces: 'files',
  deleteWhileOpen: libuv.deletesWithPosixSemantics ? 'immediate' : 'pending',
  deleteIgnoresReadOnly: libuv.deletesWithPosixSemantics,
  opensFoldersForWriting: true,
  descriptorRights: true,
  appendIgnoresPosition: true,
  accessTimes: 'hourly',
  utimesPrecision: 'filetime',
  copyFile: 'system',
  // libuv watches a file by watching its folder and keeping the events with its name (src/win/fs-event.c).
  watches: 'names',
  // Win32 codes as libuv's src/win/error.c translates them; what it does not list is UNKNOWN.
  errors: {
    ...linux.errors,
    missingShare: 'UNKNOWN',
    notAFolder: 'ENOENT',
    denied: 'EPERM',
    fileTooBig: 'EINVAL',
    nameTooLong: 'ENOENT',
    illegalName: 'ENOENT',
    invalidUtf8: 'ENOENT',
    mkdirLongName: 'EINVAL',
    mkdirRoot: 'EPERM',
    // A disk without links answers ERROR_INVALID_FUNCTION, which libuv takes for "is a directory".
    noSymlinks: 'EISDIR',
    noHardLinks: 'EISDIR',
    tooManyLinks: 'UNKNOWN',
    noReflinks: 'ENOSYS',
    unlinkFolder: 'EPERM',
    rmdirFile: 'ENOENT',
    renameDots: 'EPERM',
    renameOverFolder: 'EPERM',
    truncateFolderOnOpen: 'EINVAL',
    truncateUnwritable: 'EPERM',
  },

  caseFolding: 'upcase-table',
  perFolderCase: true,
  renamesCaseOnly: true,
  normalization: 'exact',
  maxNameLength: 255,
  nameLengthUnit: 'utf16',
  illegalCharacters: `"*/:<>?|\\${CONTROL_CHARACTERS}`,
  invalidUtf8: 'refused',
  dropsTrailingDots: false,
  symlinks: true,
  junctions: true,
  maxLinks: 1024,
  reflinks: false,
  namedStreams: true,
  fixedMode: 0o777,
  readOnlyAttribute: true,
  timeResolutionNs: 100,
  accessTimeResolutionNs: 100,
  timeRange: [-11_644_473_600, 910_692_730_085],
  // NTFS has sparse files, but only when asked, and Node never asks.
  sparseFiles: false,
  maxFileSize: 2 ** 44 - 2 ** 16,
  folderLinks: 'one',
  folderSize: [0, 0],
  inodeNumbers: 'unique',
  statfsType: 0,
};

export const windowsUnprivileged: Profile = { ...windows, name: 'windows-unprivileged', symlinksNeedPrivilege: true };
