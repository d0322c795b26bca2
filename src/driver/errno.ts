/** A libuv error name, such as `ENOENT`. */
export type ErrorCode = `E${Uppercase<string>}` | 'UNKNOWN';

export const isErrorCode = (code: string): code is ErrorCode => /^(E[A-Z0-9]+|UNKNOWN)$/.test(code);

/**
 * What a Driver throws. It is no `Error`, since most are caught at once and a stack trace costs more than the call;
 * node-fs turns the ones that reach the user into Node's errors.
 */
export class Errno {
  readonly code: ErrorCode;

  constructor(code: ErrorCode) {
    this.code = code;
  }
}

export function fail(code: ErrorCode): never {
  throw new Errno(code);
}

export function isErrno(error: unknown, code?: ErrorCode): error is Errno {
  return error instanceof Errno && (code === undefined || error.code === code);
}
