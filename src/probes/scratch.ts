import type { Driver, Timespec } from '../driver/driver.js';
import { isErrno } from '../driver/errno.js';
import { isLink } from '../driver/modes.js';
import { driverOf, standInOf, type Host } from '../host/host.js';
import { whileProbing } from '../support/probing.js';
import { sleepSync } from '../support/timers.js';
import { ProbeError } from './probe-error.js';

/** A host whose root is a probe's own empty folder. */
export interface Scratch extends Host {
  /** The path of a name in the folder. It is noted, so that it can be removed on a host that cannot list folders. */
  at(name: string): string;
  /** Writes a file and returns its path. */
  file(name: string, content?: string): string;
}

/** FUSE and NFS keep a hidden name for a moment after a file is closed, and on Windows a scanner may hold it. */
const PAUSES_MS = [1, 10, 50, 250];

function succeeds(call: () => void): boolean {
  try {
    call();
    return true;
  } catch (error) {
    if (isErrno(error)) return false;
    throw error;
  }
}

function removeTree(driver: Driver, path: string, separator: string): void {
  if (succeeds(() => driver.unlink(path)) || succeeds(() => driver.rmdir(path))) return;
  succeeds(() => {
    if (isLink(driver.lstat(path))) return;
    succeeds(() => driver.chmod(path, 0o700));
    for (const { name } of driver.scandir(path)) removeTree(driver, path + separator + name, separator);
    driver.rmdir(path);
  });
}

function removeScratch({ fs, path, root }: Host, driver: Driver, noted: string[]): void {
  for (let attempt = 0; ; attempt++) {
    for (const entry of [root, ...noted].reverse()) removeTree(driver, entry, path.sep);
    if (!driver.exists(root)) return;
    try {
      // memfs miscounts a folder's entries after a rename over a file, and then only rm removes the folder.
      return fs.rmSync(root, { recursive: true });
    } catch (error) {
      if (attempt === PAUSES_MS.length) throw error;
      sleepSync(PAUSES_MS[attempt]!);
    }
  }
}

/** `host` is `original` or its stand-in. */
function inNewFolder<Result>(host: Host, original: Host, probe: (scratch: Scratch) => Result): Result {
  const root = host.fs.mkdtempSync(host.path.join(host.root, 'everyfs-probe-'));
  const noted: string[] = [];
  const at = (name: string): string => {
    // Not `join`, which would tidy the odd names that probes try.
    const path = root + host.path.sep + name;
    noted.push(path);
    return path;
  };
  const file = (name: string, content: string = ''): string => {
    const path = at(name);
    host.fs.writeFileSync(path, content);
    return path;
  };
  const scratch = { ...host, root, at, file };
  // A folder that the original cannot see is in a fork, which is thrown away whole.
  const isDiscarded = !driverOf(original).exists(root) && driverOf(host).exists(root);
  let result: Result;
  try {
    result = probe(scratch);
  } catch (error) {
    try {
      if (!isDiscarded) removeScratch(scratch, driverOf(host), noted);
    } catch {
      // The probe's own error is the one that explains both.
    }
    throw error;
  }
  if (!isDiscarded) removeScratch(scratch, driverOf(host), noted);
  return result;
}

// Half a microsecond more, because libuv cuts a time to whole microseconds and the double may fall just short.
const toSeconds = ({ sec, nsec }: Timespec): number => sec + (Math.floor(nsec / 1000) + 0.5) / 1e6;

function keepingRootTimes<Result>(host: Host, action: () => Result): Result {
  const driver = driverOf(host);
  let restore = (): void => {};
  succeeds(() => {
    const { atime, mtime } = driver.stat(host.root);
    restore = () => driver.utimes(host.root, toSeconds(atime), toSeconds(mtime), true);
  });
  try {
    return action();
  } finally {
    // Only the folder's owner may do this.
    succeeds(restore);
  }
}

/** Runs `probe` in a scratch folder, where possible on a stand-in that the test cannot see, and leaves nothing. */
export function runProbe<Result>(name: string, host: Host, probe: (scratch: Scratch) => Result): Result {
  return whileProbing(() => {
    const standIn = standInOf(host);
    try {
      if (!standIn) return keepingRootTimes(host, () => inNewFolder(host, host, probe));
      return inNewFolder(standIn, host, probe);
    } catch (error) {
      throw error instanceof ProbeError ? error : new ProbeError(name, `${host.root} (${host.name})`, error);
    }
  });
}
