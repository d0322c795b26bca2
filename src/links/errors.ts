import type { ErrorCode } from '../driver/errno.js';
import { codeOf } from '../support/errors.js';

export type PathError = Error & { code: string; path: string };

/** An error that reads, and can be caught, like one of node:fs. */
export function pathError(code: ErrorCode, path: string, message: string): PathError {
  return Object.assign(new Error(`${code}: ${message}`), { code, path });
}

/** What a real Windows throws for a Win32 call when koffi is not installed. */
export function needsKoffi(error: unknown): boolean {
  return codeOf(error) === 'ERR_EVERYFS_NEEDS_KOFFI';
}
