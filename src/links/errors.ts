import type { ErrorCode } from '../driver/errno.js';

export type PathError = Error & { code: string; path: string };

/** An error that reads, and can be caught, like one of node:fs. */
export function pathError(code: ErrorCode, path: string, message: string): PathError {
  return Object.assign(new Error(`${code}: ${message}`), { code, path });
}

export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : '';
}

export function messageOf(error: unknown): string {
  return error instanceof Object && 'message' in error ? String(error.message) : String(error);
}

/** What a real Windows throws for a Win32 call when koffi is not installed. */
export function needsKoffi(error: unknown): boolean {
  return codeOf(error) === 'ERR_EVERYFS_NEEDS_KOFFI';
}
