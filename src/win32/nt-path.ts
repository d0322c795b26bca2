// A reparse point holds NT object paths (`\??\C:\dir`), and programs use Win32 paths (`C:\dir`).

const NT_PREFIX = '\\??\\';
const VERBATIM_PREFIX = '\\\\?\\';
const NT_DRIVE = /^\\\?\?\\[a-z]:(\\|$)/i;
const NT_SHARE = /^\\\?\?\\UNC\\/i;

/** Whether the path starts with `\\?\`, `\\.\` or `\??\`. */
export const isNamespaced = (path: string): boolean => /^\\(\\[?.]|\?\?)\\/.test(path);

export const isOnDrive = (ntPath: string): boolean => NT_DRIVE.test(ntPath);

/** `undefined` for a path that needs a cwd to mean anything. */
export function toNtPath(path: string): string | undefined {
  if (isNamespaced(path)) return NT_PREFIX + path.slice(NT_PREFIX.length);
  const backslashed = path.replaceAll('/', '\\');
  if (/^[a-z]:\\/i.test(backslashed)) return NT_PREFIX + backslashed;
  return backslashed.startsWith('\\\\') ? `${NT_PREFIX}UNC${backslashed.slice(1)}` : undefined;
}

/** Like libuv's `readlink`, this knows drives and shares, and leaves any other path as it is. */
export function fromNtPath(ntPath: string): string {
  return isOnDrive(ntPath) ? ntPath.slice(NT_PREFIX.length) : ntPath.replace(NT_SHARE, '\\\\');
}

export function toVerbatimPath(ntPath: string): string {
  return ntPath.startsWith(NT_PREFIX) ? VERBATIM_PREFIX + ntPath.slice(NT_PREFIX.length) : ntPath;
}
