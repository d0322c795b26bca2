import { asBuffer } from './as-buffer.js';
import { fromNtPath, isOnDrive, toVerbatimPath } from './nt-path.js';
import {
  checkSize,
  checkTag,
  guidBytesOf,
  HEADER_BYTES,
  NAME_FIELDS_BYTES,
  ReparseDataError,
  ReparseTag,
  SYMLINK_FLAG_RELATIVE,
  WSL_LINK_VERSION,
} from './reparse-layout.js';

interface Names {
  /** The path that Windows follows, such as `\??\C:\dir`. */
  substituteName: string;
  /** The path that `dir` shows. */
  printName: string;
}

/**
 * A decoded reparse point. `target` is what `fs.readlink` gives on Windows.
 *
 * A `volume-mount` is any mount point that names no drive. Node does not take it for a link; its `target` is a
 * `\\?\` path. An `opaque` point is no link, and its `data` is all that follows the header.
 */
export type ReparsePoint =
  | ({ kind: 'symlink'; tag: number; target: string; relative: boolean } & Names)
  | ({ kind: 'junction' | 'volume-mount'; tag: number; target: string } & Names)
  | { kind: 'wsl-symlink'; tag: number; target: string }
  | { kind: 'app-exec-link'; tag: number; target: string; packageId: string; appId: string; appType: string }
  | { kind: 'opaque'; tag: number; data: Buffer };

function need(bytes: Buffer, length: number, what: string): void {
  if (bytes.length >= length) return;
  throw new ReparseDataError(
    'truncated',
    `Truncated reparse point: ${what} needs ${length} bytes and has ${bytes.length}`,
  );
}

function inconsistent(problem: string): never {
  throw new ReparseDataError('inconsistent', `Inconsistent reparse point: ${problem}`);
}

function readNames(data: Buffer, namesStart: number): Names {
  need(data, namesStart, 'its data');
  const read = (field: number, what: string): string => {
    const start = namesStart + data.readUInt16LE(field);
    const end = start + data.readUInt16LE(field + 2);
    if (start % 2 || end % 2) inconsistent(`the ${what} is not made of whole UTF-16 units`);
    if (end > data.length) inconsistent(`the ${what} ends at byte ${end} of ${data.length}`);
    return data.toString('utf16le', start, end);
  };
  const substituteName = read(0, 'substitute name');
  if (substituteName === '') inconsistent('the substitute name is empty');
  return { substituteName, printName: read(4, 'print name') };
}

function decodeSymlink(tag: number, data: Buffer): ReparsePoint {
  const names = readNames(data, NAME_FIELDS_BYTES + 4);
  const relative = (data.readUInt32LE(NAME_FIELDS_BYTES) & SYMLINK_FLAG_RELATIVE) !== 0;
  return { kind: 'symlink', tag, target: fromNtPath(names.substituteName), ...names, relative };
}

function decodeMountPoint(tag: number, data: Buffer): ReparsePoint {
  const names = readNames(data, NAME_FIELDS_BYTES);
  return isOnDrive(names.substituteName)
    ? { kind: 'junction', tag, target: fromNtPath(names.substituteName), ...names }
    : { kind: 'volume-mount', tag, target: toVerbatimPath(names.substituteName), ...names };
}

function decodeWslLink(tag: number, data: Buffer): ReparsePoint | undefined {
  need(data, 4, 'its data');
  // The first version kept the target in the file's content.
  if (data.readUInt32LE(0) !== WSL_LINK_VERSION) return undefined;
  if (data.length === 4) inconsistent('the target is empty');
  return { kind: 'wsl-symlink', tag, target: data.toString('utf8', 4) };
}

function decodeAppExecLink(tag: number, data: Buffer): ReparsePoint | undefined {
  need(data, 4, 'its data');
  if (data.length % 2) inconsistent('the strings are not made of whole UTF-16 units');
  // libuv reads the version as a count of strings, and wants three.
  if (data.readUInt32LE(0) < 3) return undefined;
  const [packageId, appId, target, appType] = data.toString('utf16le', 4).split('\0');
  if (!packageId || !appId || !target || appType === undefined) inconsistent('an alias needs three NUL-ended strings');
  return { kind: 'app-exec-link', tag, target, packageId, appId, appType };
}

function decodeLink(tag: number, data: Buffer): ReparsePoint | undefined {
  if (tag === ReparseTag.symlink) return decodeSymlink(tag, data);
  if (tag === ReparseTag.mountPoint) return decodeMountPoint(tag, data);
  if (tag === ReparseTag.wslSymlink) return decodeWslLink(tag, data);
  return tag === ReparseTag.appExecLink ? decodeAppExecLink(tag, data) : undefined;
}

/**
 * Reads a `REPARSE_DATA_BUFFER`. Throws a `ReparseDataError` for bytes that are truncated or inconsistent.
 *
 * @example
 * const point = decodeReparsePoint(win32.getReparsePoint('current'));
 * if (point.kind === 'junction') console.log(point.target);
 */
export function decodeReparsePoint(bytes: Uint8Array): ReparsePoint {
  const buffer = asBuffer(bytes, 'decodeReparsePoint');
  need(buffer, HEADER_BYTES, 'its header');
  checkSize(buffer.length);
  const tag = buffer.readUInt32LE(0);
  checkTag(tag);
  const data = buffer.subarray(HEADER_BYTES);
  const declared = guidBytesOf(tag) + buffer.readUInt16LE(4);
  need(data, declared, 'its data');
  if (data.length > declared) inconsistent(`the header declares ${declared} bytes of data, and ${data.length} follow`);
  return decodeLink(tag, data) ?? { kind: 'opaque', tag, data: Buffer.from(data) };
}
