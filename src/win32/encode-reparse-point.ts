import { asBuffer } from './as-buffer.js';
import { fromNtPath, isNamespaced, isOnDrive, toNtPath, toVerbatimPath } from './nt-path.js';
import {
  APP_EXEC_LINK_VERSION,
  checkSize,
  checkTag,
  formatTag,
  guidBytesOf,
  HEADER_BYTES,
  NAME_FIELDS_BYTES,
  ReparseDataError,
  ReparseTag,
  SYMLINK_FLAG_RELATIVE,
  WSL_LINK_VERSION,
} from './reparse-layout.js';

/** What `encodeReparsePoint` takes. Whatever `decodeReparsePoint` gives for an ordinary link is one too. */
export type ReparsePointInput =
  | {
      kind: 'symlink' | 'junction' | 'volume-mount';
      /** A Win32 path, with or without `\\?\`. Only a symlink's may be relative. A trailing backslash is kept. */
      target: string;
      /** What `dir` shows. Default: the target without `\\?\`. */
      printName?: string | undefined;
    }
  | { kind: 'wsl-symlink'; target: string }
  | { kind: 'app-exec-link'; target: string; packageId: string; appId: string; appType?: string | undefined }
  | { kind: 'opaque'; tag: number; data: Uint8Array };

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function refuse(message: string): never {
  throw new ReparseDataError('invalid-target', message);
}

function checkText(field: string, text: unknown, { mayBeEmpty = false } = {}): string {
  if (typeof text !== 'string')
    throw new TypeError(`encodeReparsePoint needs a string as ${field}, not ${typeof text}`);
  if (text === '' && !mayBeEmpty) refuse(`The ${field} of a reparse point cannot be empty`);
  if (text.includes('\0')) refuse(`The ${field} of a reparse point cannot hold a NUL character`);
  return text;
}

function withHeader(tag: number, ...parts: Uint8Array[]): Buffer {
  const size = parts.reduce((sum, part) => sum + part.length, HEADER_BYTES);
  checkSize(size);
  const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES), ...parts]);
  bytes.writeUInt32LE(tag, 0);
  bytes.writeUInt16LE(size - HEADER_BYTES - guidBytesOf(tag), 4);
  return bytes;
}

/** Windows ends each name of a mount point with a NUL that the lengths leave out; a symlink has flags and no NULs. */
function withNames(tag: number, substituteName: string, printName: string, flags?: number): Buffer {
  const end = flags === undefined ? '\0' : '';
  const afterFields = flags === undefined ? [] : [uint32(flags)];
  const names = utf16(substituteName + end + printName + end);
  const bytes = withHeader(tag, Buffer.alloc(NAME_FIELDS_BYTES), ...afterFields, names);
  const fields = [0, substituteName.length, substituteName.length + end.length, printName.length];
  fields.forEach((units, index) => bytes.writeUInt16LE(units * 2, HEADER_BYTES + index * 2));
  return bytes;
}

function encodeSymlink(target: string, printName: string | undefined): Buffer {
  const ntPath = toNtPath(target);
  if (ntPath) return withNames(ReparseTag.symlink, ntPath, printName ?? toVerbatimPath(fromNtPath(ntPath)), 0);
  if (/^[a-z]:/i.test(target)) refuse(`The target '${target}' depends on the cwd of its drive: resolve it first`);
  const relative = target.replaceAll('/', '\\');
  return withNames(ReparseTag.symlink, relative, printName ?? relative, SYMLINK_FLAG_RELATIVE);
}

function encodeJunction(target: string, printName: string | undefined): Buffer {
  const ntPath = toNtPath(target);
  // Behind `\\?\`, libuv and NTFS store any path, though a junction to a share can never be followed.
  if (!ntPath || !(isOnDrive(ntPath) || isNamespaced(target))) {
    refuse(`A junction needs an absolute target on a local drive, not '${target}'`);
  }
  return withNames(ReparseTag.mountPoint, ntPath, printName ?? toVerbatimPath(fromNtPath(ntPath)));
}

function encodeVolumeMount(target: string, printName = ''): Buffer {
  const ntPath = toNtPath(target);
  if (!ntPath || isOnDrive(ntPath) || !isNamespaced(target)) {
    refuse(`A volume mount needs a target such as '\\\\?\\Volume{guid}\\', not '${target}'`);
  }
  return withNames(ReparseTag.mountPoint, ntPath, printName);
}

function encodeOpaque(tag: number, data: Uint8Array): Buffer {
  if (tag !== tag >>> 0) throw new TypeError(`encodeReparsePoint needs an unsigned 32-bit tag, not ${String(tag)}`);
  checkTag(tag);
  if (data.length < guidBytesOf(tag)) {
    throw new ReparseDataError('truncated', `The data of the third-party tag ${formatTag(tag)} must start with a GUID`);
  }
  return withHeader(tag, data);
}

/**
 * The `REPARSE_DATA_BUFFER` of a link, as `setReparsePoint` takes it. Throws a `ReparseDataError` for a target that
 * this kind cannot hold, and past 16 KiB.
 *
 * @example
 * win32.setReparsePoint('current', encodeReparsePoint({ kind: 'junction', target: 'C:\\releases\\v1' }));
 */
export function encodeReparsePoint(point: ReparsePointInput): Buffer {
  switch (point?.kind) {
    case 'symlink':
    case 'junction':
    case 'volume-mount': {
      const encode = { symlink: encodeSymlink, junction: encodeJunction, 'volume-mount': encodeVolumeMount }[
        point.kind
      ];
      if (point.printName !== undefined) checkText('printName', point.printName, { mayBeEmpty: true });
      return encode(checkText('target', point.target), point.printName);
    }
    case 'wsl-symlink':
      if (!checkText('target', point.target).isWellFormed()) refuse('The target of a WSL link must be valid Unicode');
      return withHeader(ReparseTag.wslSymlink, uint32(WSL_LINK_VERSION), Buffer.from(point.target));
    case 'app-exec-link': {
      const strings = [
        checkText('packageId', point.packageId),
        checkText('appId', point.appId),
        checkText('target', point.target),
        checkText('appType', point.appType ?? '0', { mayBeEmpty: true }),
      ];
      return withHeader(ReparseTag.appExecLink, uint32(APP_EXEC_LINK_VERSION), utf16(`${strings.join('\0')}\0`));
    }
    case 'opaque':
      return encodeOpaque(point.tag, asBuffer(point.data, 'encodeReparsePoint'));
    default: {
      const kind = JSON.stringify((point as { kind?: unknown } | undefined)?.kind);
      throw new TypeError(
        `Unknown reparse point kind ${kind}: use symlink, junction, volume-mount, wsl-symlink, app-exec-link or opaque`,
      );
    }
  }
}
