// Cygwin's two ways to keep a symlink in a plain file, as its `path.cc` reads them.
import { asBuffer } from './as-buffer.js';
import { fromNtPath, isNamespaced, toNtPath } from './nt-path.js';

const COOKIE = '!<symlink>';
const BOM = '\ufeff';
/** Cygwin's `SYMLINK_MAX`. */
export const MAX_CYGWIN_TARGET_BYTES = 4095;

export const MIN_CYGWIN_LINK_BYTES: number = COOKIE.length + 1;
/** No marker file is longer, so a longer file need not be read. */
export const MAX_CYGWIN_LINK_BYTES: number = COOKIE.length + 2 * (MAX_CYGWIN_TARGET_BYTES + 2);
/** Cygwin does not take a longer `.lnk` file for a link. */
export const MAX_CYGWIN_SHORTCUT_BYTES: number = 4 * 65_536;

// From MS-SHLLINK 2.1. A shortcut starts with the size of its header and a class id.
const SHORTCUT_START = '4c0000000114020000000000c000000000000046';
const SHORTCUT_HEADER_BYTES = 76;
const FLAGS_OFFSET = 20;
const SHOW_COMMAND_OFFSET = 60;
const HAS_ID_LIST = 0x1;
const HAS_DESCRIPTION_AND_RELATIVE_PATH = 0xc;
const SHOW_NORMAL = 1;

export interface CygwinLinkOptions {
  /** `utf16`, the default, is what Cygwin writes since 1.7. `bytes` is the older form, here in UTF-8. */
  encoding?: 'utf16' | 'bytes' | undefined;
}

/** A Win32 path as Cygwin writes it in a link: `C:\dir` is `/cygdrive/c/dir`. */
export function toCygwinPath(path: string): string {
  const slashed = (isNamespaced(path) ? fromNtPath(toNtPath(path)!) : path).replaceAll('\\', '/');
  return slashed.replace(/^([a-z]):(?=\/)/i, (_, drive: string) => `/cygdrive/${drive.toLowerCase()}`);
}

export function fromCygwinPath(path: string): string {
  const withDrive = path.replace(/^\/cygdrive\/([a-z])(?:\/|$)/i, (_, drive: string) => `${drive.toUpperCase()}:/`);
  return withDrive.replaceAll('/', '\\');
}

function readTarget(bytes: Buffer): string | undefined {
  const text = bytes.toString('utf16le', 0, 2) === BOM ? bytes.toString('utf16le', 2) : bytes.toString();
  const [target] = text.split('\0', 1);
  return target && Buffer.byteLength(target) <= MAX_CYGWIN_TARGET_BYTES ? target : undefined;
}

/**
 * The content of a Cygwin link. Cygwin follows the file only if it also has the system attribute.
 *
 * @example
 * fs.writeFileSync('current', encodeCygwinLink('releases/v1'));
 * win32.setFileAttributes('current', FileAttribute.system);
 */
export function encodeCygwinLink(target: string, options: CygwinLinkOptions = {}): Buffer {
  const { encoding = 'utf16' } = options;
  if (typeof target !== 'string' || target === '' || target.includes('\0')) {
    throw new TypeError(`A Cygwin link needs a target that is not empty and has no NUL, not ${JSON.stringify(target)}`);
  }
  if (encoding !== 'utf16' && encoding !== 'bytes') {
    throw new TypeError(`A Cygwin link's encoding is 'utf16' or 'bytes', not ${JSON.stringify(encoding)}`);
  }
  const size = Buffer.byteLength(target);
  if (size > MAX_CYGWIN_TARGET_BYTES) {
    throw new RangeError(`A Cygwin link's target has ${MAX_CYGWIN_TARGET_BYTES} bytes at most, not ${size}`);
  }
  const text = encoding === 'utf16' ? Buffer.from(`${BOM}${target}\0`, 'utf16le') : Buffer.from(`${target}\0`);
  return Buffer.concat([Buffer.from(COOKIE), text]);
}

/**
 * The target in a `!<symlink>` file of either encoding, or `undefined` for any other content.
 *
 * @example
 * decodeCygwinLink(fs.readFileSync('current')); // 'releases/v1'
 */
export function decodeCygwinLink(bytes: Uint8Array): string | undefined {
  const buffer = asBuffer(bytes, 'decodeCygwinLink');
  if (buffer.toString('latin1', 0, COOKIE.length) !== COOKIE) return undefined;
  return readTarget(buffer.subarray(COOKIE.length, MAX_CYGWIN_LINK_BYTES));
}

function hasCygwinHeader(shortcut: Buffer): boolean {
  return (
    shortcut.length > SHORTCUT_HEADER_BYTES &&
    shortcut.length <= MAX_CYGWIN_SHORTCUT_BYTES &&
    shortcut.toString('hex', 0, FLAGS_OFFSET) === SHORTCUT_START &&
    (shortcut.readUInt32LE(FLAGS_OFFSET) & ~HAS_ID_LIST) === HAS_DESCRIPTION_AND_RELATIVE_PATH &&
    shortcut.readUInt32LE(SHOW_COMMAND_OFFSET) === SHOW_NORMAL
  );
}

/**
 * The target in Cygwin's older form of link, a read-only file named `name.lnk`. Gives `undefined` for any other
 * content, such as a shortcut that Explorer made.
 *
 * @example
 * decodeCygwinShortcut(fs.readFileSync('current.lnk')); // 'releases/v1'
 */
export function decodeCygwinShortcut(bytes: Uint8Array): string | undefined {
  const shortcut = asBuffer(bytes, 'decodeCygwinShortcut');
  if (!hasCygwinHeader(shortcut)) return undefined;
  let at = SHORTCUT_HEADER_BYTES;
  const nextField = (): Buffer | undefined => {
    const start = at + 2;
    at = start <= shortcut.length ? start + shortcut.readUInt16LE(at) : Infinity;
    return at <= shortcut.length ? shortcut.subarray(start, at) : undefined;
  };
  if (shortcut.readUInt32LE(FLAGS_OFFSET) & HAS_ID_LIST) nextField();
  const description = nextField();
  // Cygwin keeps devices and FIFOs in shortcuts too, and marks them with `:\`.
  if (!description?.length || description.toString('latin1', 0, 2) === ':\\') return undefined;
  const windowsPath = nextField();
  if (!windowsPath) return undefined;
  if (at === shortcut.length) return readTarget(description);
  // A description is short, so newer versions append the whole target. The length before it leaves out the BOM.
  const appended = shortcut.subarray(at + 2);
  return nextField() && readTarget(appended);
}
