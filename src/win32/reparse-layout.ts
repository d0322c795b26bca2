// The layout of REPARSE_DATA_BUFFER, from MS-FSCC 2.1.2.

/**
 * `IO_REPARSE_TAG_*` values.
 *
 * @example
 * const isJunctionOrMount = win32.getReparseTag(path) === ReparseTag.mountPoint;
 */
export const ReparseTag = {
  mountPoint: 0xa000_0003,
  symlink: 0xa000_000c,
  wslSymlink: 0xa000_001d,
  appExecLink: 0x8000_001b,
  dedup: 0x8000_0013,
  wof: 0x8000_0017,
  unixSocket: 0x8000_0023,
  cloud: 0x9000_001a,
  projFs: 0x9000_001c,
} as const;

/** The tag, the length of the data and two reserved bytes. */
export const HEADER_BYTES = 8;
/** `MAXIMUM_REPARSE_DATA_BUFFER_SIZE`, which counts the header. */
export const MAX_REPARSE_BYTES: number = 16 * 1024;
/** The offset and the length of the substitute name, then of the print name. */
export const NAME_FIELDS_BYTES = 8;
export const SYMLINK_FLAG_RELATIVE = 1;
export const WSL_LINK_VERSION = 2;
export const APP_EXEC_LINK_VERSION = 3;

/** A tag that is not Microsoft's has a GUID before its data, which the header's length leaves out. */
export const guidBytesOf = (tag: number): number => (tag >>> 31 ? 0 : 16);

/** Tags 0 and 1 are reserved, as are bits 16 to 27. */
const isValidTag = (tag: number): boolean => tag > 1 && (tag & 0x0fff_0000) === 0;

export const formatTag = (tag: number): string => `0x${tag.toString(16).padStart(8, '0')}`;

/**
 * Bytes that are no reparse point, or a link that no reparse point can hold.
 *
 * @example
 * expect(() => decodeReparsePoint(bytes.subarray(0, 10))).toThrow(ReparseDataError);
 */
export class ReparseDataError extends Error {
  override readonly name = 'ReparseDataError';
  readonly code = 'ERR_EVERYFS_REPARSE_DATA';
  readonly reason: 'truncated' | 'inconsistent' | 'too-large' | 'invalid-tag' | 'invalid-target';

  constructor(reason: ReparseDataError['reason'], message: string) {
    super(message);
    this.reason = reason;
  }
}

export function checkSize(bytes: number): void {
  if (bytes <= MAX_REPARSE_BYTES) return;
  throw new ReparseDataError('too-large', `A reparse point holds ${MAX_REPARSE_BYTES} bytes at most, not ${bytes}`);
}

export function checkTag(tag: number): void {
  if (!isValidTag(tag)) throw new ReparseDataError('invalid-tag', `The reparse tag ${formatTag(tag)} is reserved`);
}
