import { isErrno } from '../driver/errno.js';
import { rejectValue } from '../support/arguments.js';
import { ReparseDataError, ReparseTag } from '../win32/reparse-point.js';
import { Win32Code, Win32Error, type Win32CodeName } from '../win32/win32-error.js';
import { FileAttribute, VolumeFlag, type Win32 } from '../win32/win32.js';
import type { Caller } from './caller.js';
import { link, requireSymlinkPrivilege, symlink } from './calls/link.js';
import { beginChange, subjectAt } from './calls/metadata.js';
import { requireEmpty, requireSharing, rmdir, unlink } from './calls/remove.js';
import { reparseLink } from './links.js';
import { find, type Found } from './lookup.js';
import { isReadOnly, MAY_WRITE, requireAccess, requireWritableVolume } from './permissions.js';
import type { Situation } from './profiles/situations.js';
import { Refusal } from './tree/file-tree.js';
import { WRITE } from './tree/handles.js';
import type { Inode } from './tree/inode.js';
import type { Volume } from './tree/volume.js';

/** What is not listed is ERROR_ACCESS_DENIED. */
const CODES: Partial<Record<Situation, Win32CodeName>> = {
  missing: 'ERROR_FILE_NOT_FOUND',
  missingFolder: 'ERROR_PATH_NOT_FOUND',
  missingShare: 'ERROR_BAD_NETPATH',
  notAFolder: 'ERROR_PATH_NOT_FOUND',
  exists: 'ERROR_ALREADY_EXISTS',
  notEmpty: 'ERROR_DIR_NOT_EMPTY',
  readOnlyVolume: 'ERROR_WRITE_PROTECT',
  crossDevice: 'ERROR_NOT_SAME_DEVICE',
  mountPoint: 'ERROR_SHARING_VIOLATION',
  noSpace: 'ERROR_DISK_FULL',
  pathTooLong: 'ERROR_FILENAME_EXCED_RANGE',
  nameTooLong: 'ERROR_INVALID_NAME',
  illegalName: 'ERROR_INVALID_NAME',
  invalidUtf8: 'ERROR_INVALID_NAME',
  linkLoop: 'ERROR_CANT_RESOLVE_FILENAME',
  notALink: 'ERROR_NOT_A_REPARSE_POINT',
  noSymlinks: 'ERROR_INVALID_FUNCTION',
  noPrivilege: 'ERROR_PRIVILEGE_NOT_HELD',
  noHardLinks: 'ERROR_INVALID_FUNCTION',
  tooManyLinks: 'ERROR_TOO_MANY_LINKS',
  folderLinkToFile: 'ERROR_DIRECTORY',
  foreignLink: 'ERROR_CANT_ACCESS_FILE',
  badReparseData: 'ERROR_INVALID_REPARSE_DATA',
  rmdirFile: 'ERROR_DIRECTORY',
  sharingViolation: 'ERROR_SHARING_VIOLATION',
};

/** Read-only, hidden, system, archive, temporary, offline and not-indexed. */
const SETTABLE_ATTRIBUTES = 0x3127;
const GUID = { start: 8, end: 24 };

/** A failure that only a Win32 call can meet. */
class Win32Refusal {
  readonly codeName: Win32CodeName;

  constructor(codeName: Win32CodeName) {
    this.codeName = codeName;
  }
}

function refuse(codeName: Win32CodeName): never {
  throw new Win32Refusal(codeName);
}

function codeNameOf(error: unknown): Win32CodeName | undefined {
  if (error instanceof Win32Refusal) return error.codeName;
  if (error instanceof Refusal) return CODES[error.situation] ?? 'ERROR_ACCESS_DENIED';
  if (error instanceof ReparseDataError) {
    return error.reason === 'invalid-tag' ? 'ERROR_REPARSE_TAG_INVALID' : 'ERROR_INVALID_REPARSE_DATA';
  }
  return isErrno(error) ? 'ERROR_INVALID_NAME' : undefined;
}

function attributesOf(node: Inode): number {
  const kind = (node.type === 'folder' ? FileAttribute.directory : 0) | (node.link ? FileAttribute.reparsePoint : 0);
  return node.attributes | kind || FileAttribute.normal;
}

function flagsOf({ rules, readOnly }: Volume): number {
  return (
    VolumeFlag.casePreservedNames |
    VolumeFlag.unicodeOnDisk |
    (rules.perFolderCase || rules.caseFolding === 'none' ? VolumeFlag.caseSensitiveSearch : 0) |
    (rules.junctions ? VolumeFlag.reparsePoints | VolumeFlag.sparseFiles : 0) |
    (rules.namedStreams ? VolumeFlag.namedStreams : 0) |
    (rules.maxLinks > 1 ? VolumeFlag.hardLinks : 0) |
    (readOnly ? VolumeFlag.readOnly : 0)
  );
}

function openForWriting(caller: Caller, path: string): Found {
  const place = find(caller, path, 'stop');
  requireWritableVolume(caller, place.node);
  requireAccess(caller, place.node, MAY_WRITE);
  requireSharing(caller, place.node, WRITE);
  if (!place.node.volume.rules.junctions) caller.tree.refuse('noSymlinks');
  return place;
}

/** The checks are those of MS-FSA's FSCTL_SET_REPARSE_POINT. */
function setReparsePoint(caller: Caller, path: string, bytes: Uint8Array): void {
  const place = openForWriting(caller, path);
  const { node } = place;
  const content = reparseLink(bytes);
  const { tag, bytes: data } = content.reparse!;
  if (tag === ReparseTag.mountPoint && node.type !== 'folder') refuse('ERROR_DIRECTORY');
  if (tag === ReparseTag.symlink) requireSymlinkPrivilege(caller);
  // Bit 28 marks the tags, such as cloud placeholders, that may sit on a folder with entries.
  if (node.type === 'folder' && !(tag & 0x1000_0000)) requireEmpty(caller, node);
  if (tag === ReparseTag.symlink && node.type !== 'folder' && node.data.size > 0) refuse('ERROR_INVALID_REPARSE_DATA');
  const present = node.link?.reparse;
  if (present && present.tag !== tag) refuse('ERROR_REPARSE_TAG_MISMATCH');
  const hasOtherGuid =
    present && tag >>> 31 === 0 && present.bytes.compare(data, GUID.start, GUID.end, GUID.start, GUID.end);
  if (hasOtherGuid) refuse('ERROR_REPARSE_ATTRIBUTE_CONFLICT');
  beginChange(caller, subjectAt(place)).link = content;
}

function deleteFile(caller: Caller, path: string): void {
  const { node } = find(caller, path, 'stop');
  // Unlike libuv's unlink, it removes neither a read-only file nor a link to a folder.
  if (node.type === 'folder' || isReadOnly(node)) caller.tree.refuse('denied');
  unlink(caller, path);
}

export function createFakeWin32(caller: Caller): Win32 {
  const { tree } = caller;
  const nodeAt = (path: string): Inode => find(caller, path, 'stop').node;

  function call<Args extends unknown[], Result>(
    name: string,
    action: (path: string, ...args: Args) => Result,
  ): (path: string, ...args: Args) => Result {
    return (path, ...args) => {
      if (typeof path !== 'string' || path.includes('\0'))
        rejectValue(`The path for ${name}`, 'a string without NUL', path);
      try {
        return action(path, ...args);
      } catch (error) {
        const codeName = codeNameOf(error);
        throw codeName ? new Win32Error(Win32Code[codeName], name, path) : error;
      }
    };
  }

  return {
    getFileAttributes: call('getFileAttributes', (path) => attributesOf(nodeAt(path))),
    setFileAttributes: call('setFileAttributes', (path, attributes: number) => {
      if (!Number.isInteger(attributes)) rejectValue('attributes', 'a set of FileAttribute bits', attributes);
      const place = find(caller, path, 'stop');
      requireWritableVolume(caller, place.node);
      beginChange(caller, subjectAt(place)).attributes = attributes & SETTABLE_ATTRIBUTES;
    }),
    getReparsePoint: call('getReparsePoint', (path) =>
      Buffer.from(nodeAt(path).link?.reparse?.bytes ?? tree.refuse('notALink')),
    ),
    setReparsePoint: call('setReparsePoint', (path, bytes: Uint8Array) => setReparsePoint(caller, path, bytes)),
    deleteReparsePoint: call('deleteReparsePoint', (path) => {
      const place = openForWriting(caller, path);
      if (!place.node.link) tree.refuse('notALink');
      beginChange(caller, subjectAt(place)).link = undefined;
    }),
    getReparseTag: call('getReparseTag', (path) => nodeAt(path).link?.reparse?.tag),
    createSymbolicLink: call('createSymbolicLink', (path, target: string, type: 'file' | 'dir') => {
      if (type !== 'file' && type !== 'dir') rejectValue('type', `'file' or 'dir'`, type);
      symlink(caller, target, path, type);
    }),
    createHardLink: call('createHardLink', (path, existingPath: string) => {
      if (typeof existingPath !== 'string') rejectValue('existingPath', 'a string', existingPath);
      link(caller, existingPath, path);
    }),
    deleteFile: call('deleteFile', (path) => deleteFile(caller, path)),
    removeDirectory: call('removeDirectory', (path) => {
      if (isReadOnly(nodeAt(path))) tree.refuse('denied');
      rmdir(caller, path);
    }),
    getVolumeFlags: call('getVolumeFlags', (path) => flagsOf(nodeAt(path).volume)),
  };
}
