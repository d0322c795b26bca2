/** Win32 error codes by name, as in `winerror.h`. */
export const Win32Code = {
  ERROR_INVALID_FUNCTION: 1,
  ERROR_FILE_NOT_FOUND: 2,
  ERROR_PATH_NOT_FOUND: 3,
  ERROR_ACCESS_DENIED: 5,
  ERROR_NOT_SAME_DEVICE: 17,
  ERROR_WRITE_PROTECT: 19,
  ERROR_SHARING_VIOLATION: 32,
  ERROR_NOT_SUPPORTED: 50,
  ERROR_BAD_NETPATH: 53,
  ERROR_INVALID_PARAMETER: 87,
  ERROR_DISK_FULL: 112,
  ERROR_INVALID_NAME: 123,
  ERROR_DIR_NOT_EMPTY: 145,
  ERROR_ALREADY_EXISTS: 183,
  ERROR_FILENAME_EXCED_RANGE: 206,
  ERROR_DIRECTORY: 267,
  ERROR_TOO_MANY_LINKS: 1142,
  ERROR_PRIVILEGE_NOT_HELD: 1314,
  ERROR_CANT_ACCESS_FILE: 1920,
  ERROR_CANT_RESOLVE_FILENAME: 1921,
  ERROR_NOT_A_REPARSE_POINT: 4390,
  ERROR_REPARSE_ATTRIBUTE_CONFLICT: 4391,
  ERROR_INVALID_REPARSE_DATA: 4392,
  ERROR_REPARSE_TAG_INVALID: 4393,
  ERROR_REPARSE_TAG_MISMATCH: 4394,
} as const;

export type Win32CodeName = keyof typeof Win32Code;

const NAMES = new Map<number, string>(Object.entries(Win32Code).map(([name, number]) => [number, name]));

/**
 * A failed Win32 call.
 *
 * @example
 * if (error instanceof Win32Error && error.win32Code === Win32Code.ERROR_PRIVILEGE_NOT_HELD) useJunction();
 */
export class Win32Error extends Error {
  override readonly name = 'Win32Error';
  /** The name of the code, such as `ERROR_ACCESS_DENIED`. */
  readonly code: string;
  /** What `GetLastError` gave. */
  readonly win32Code: number;
  readonly call: string;
  readonly path: string;

  constructor(win32Code: number, call: string, path: string) {
    const code = NAMES.get(win32Code) ?? `WIN32_ERROR_${win32Code}`;
    super(`${code} (${win32Code}), ${call} '${path}'`);
    this.code = code;
    this.win32Code = win32Code;
    this.call = call;
    this.path = path;
  }
}
