/**
 * The few Win32 calls that node:fs does not reach. `fake.win32` and the kernel32 binding both implement it.
 * Paths are read as node:fs reads them: resolved against the cwd, with no 260-character limit. No call follows a
 * reparse point in the last component. A failure throws a `Win32Error`.
 *
 * @example
 * const { win32 } = createFake('windows');
 * win32.setFileAttributes('notes.txt', FileAttribute.hidden);
 */
export interface Win32 {
  /** `GetFileAttributesW`: a set of `FileAttribute` bits. */
  getFileAttributes(path: string): number;
  /** `SetFileAttributesW`. */
  setFileAttributes(path: string, attributes: number): void;
  /** `FSCTL_GET_REPARSE_POINT`, on a handle with no access rights: the `REPARSE_DATA_BUFFER`. */
  getReparsePoint(path: string): Buffer;
  /** `FSCTL_SET_REPARSE_POINT`, on a file or folder that exists. */
  setReparsePoint(path: string, bytes: Uint8Array): void;
  /** `FSCTL_DELETE_REPARSE_POINT`: the file or folder itself stays. */
  deleteReparsePoint(path: string): void;
  /** The reparse tag, or `undefined` for a file or folder that has none. */
  getReparseTag(path: string): number | undefined;
  /** `CreateSymbolicLinkW`, asking for the unprivileged creation that Developer Mode allows. */
  createSymbolicLink(path: string, target: string, type: 'file' | 'dir'): void;
  /** `CreateHardLinkW`. */
  createHardLink(path: string, existingPath: string): void;
  /** `DeleteFileW`. */
  deleteFile(path: string): void;
  /** `RemoveDirectoryW`. */
  removeDirectory(path: string): void;
  /** `GetVolumeInformationW` for the volume that holds `path`: a set of `VolumeFlag` bits. */
  getVolumeFlags(path: string): number;
}

/** `FILE_ATTRIBUTE_*` bits. */
export const FileAttribute = {
  readOnly: 0x1,
  hidden: 0x2,
  system: 0x4,
  directory: 0x10,
  archive: 0x20,
  normal: 0x80,
  reparsePoint: 0x400,
} as const;

/** `FILE_*` bits of `GetVolumeInformationW`. */
export const VolumeFlag = {
  caseSensitiveSearch: 0x1,
  casePreservedNames: 0x2,
  unicodeOnDisk: 0x4,
  sparseFiles: 0x40,
  reparsePoints: 0x80,
  namedStreams: 0x4_0000,
  readOnly: 0x8_0000,
  hardLinks: 0x40_0000,
} as const;
