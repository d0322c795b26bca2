import type { Stats } from 'node:fs';
import { isRealDisk } from '../host/host.js';
import { codeOf } from '../support/errors.js';
import { loadPosix } from '../win32/posix.js';
import { type Finding, no, refusalOf, yes } from './finding.js';
import type { Scratch } from './scratch.js';

/** Why the mkfifo program cannot make a FIFO, if it cannot. */
function refusalOfProgram(path: string): string | undefined {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const env = { PATH: process.env.PATH, LC_ALL: 'C' };
  const { error, status, stderr } = spawnSync('mkfifo', [path], { env, encoding: 'utf8' });
  if (codeOf(error) === 'ENOENT') return 'there is no mkfifo to call';
  if (error) throw error;
  if (status === 0) return undefined;
  const reason = /Operation not (permitted|supported)|Function not implemented|Not supported/.exec(stderr)?.[0];
  if (!reason) throw new Error(stderr.trim());
  return `mkfifo failed with "${reason}"`;
}

function refusalOfMkfifo(path: string): string | undefined {
  const posix = loadPosix();
  if (!posix) return refusalOfProgram(path);
  const code = refusalOf(() => posix.mkfifo(path), ['EPERM']);
  return code && `mkfifo failed with ${code}`;
}

export function probeFifos(scratch: Scratch): Finding {
  if (!isRealDisk(scratch)) return no('node:fs has no mkfifo, and native code cannot reach this host');
  const path = scratch.at('fifo');
  const made = (): Stats | undefined => scratch.fs.lstatSync(path, { throwIfNoEntry: false });
  try {
    const refusal = refusalOfMkfifo(path);
    if (refusal) return no(refusal);
  } catch (error) {
    // exfat-fuse makes a plain file whatever it is asked for, and the kernel then reports EIO.
    if (made()?.isFile()) return no('mkfifo made an ordinary file');
    throw error;
  }
  return made()?.isFIFO() ? yes('mkfifo made a FIFO') : no('mkfifo reported success but made no FIFO');
}
