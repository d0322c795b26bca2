// Every behaviour that differs between Node versions is decided here, and follows the running one.

function isAtLeast(version: string, major: number, minor: number): boolean {
  const [actualMajor = 0, actualMinor = 0] = version.split('.').map(Number);
  return actualMajor > major || (actualMajor === major && actualMinor >= minor);
}

const libuvAtLeast = (major: number, minor: number): boolean => isAtLeast(process.versions.uv, major, minor);

export const libuv = {
  /** On Windows, `unlink` and `rmdir` take the name away at once, even while the file is open. */
  deletesWithPosixSemantics: libuvAtLeast(1, 49),
  /** On Linux and macOS, `utimes` keeps nanoseconds; before, it cut them to microseconds. */
  keepsNanoseconds: libuvAtLeast(1, 52),
  /** On Windows, `lstat` and `readlink` take a WSL link for a symlink. */
  readsWslLinks: libuvAtLeast(1, 52),
} as const;
