// What `cp` refuses to do, as Node decides it in JavaScript.
import type { RawStats } from '../../../driver/driver.js';
import { refusal, type Refusal } from '../../errors/system-errors.js';
import type { Io } from '../../io.js';
import { isDirectory } from '../../stats.js';
import { attempt, Failure, type Work } from '../../work.js';
import { isMiss } from '../stat.js';

export function refuse(kind: Refusal, path: string, message: string): Error {
  return refusal(kind, { syscall: 'cp', message, path });
}

export function intoItself(src: string, dest: string, path: string = dest): Error {
  return refuse('ERR_FS_CP_EINVAL', path, `cannot copy ${src} to a subdirectory of self ${dest}`);
}

export function areSame(a: RawStats, b: RawStats): boolean {
  return Boolean(b.ino && b.dev) && a.ino === b.ino && a.dev === b.dev;
}

/** Whether `inner` is `outer` or below it, going by their text. */
export function isWithin(io: Io, outer: string, inner: string): boolean {
  const namesOf = (path: string): string[] => io.resolve(path).split(io.path.sep).filter(Boolean);
  const innerNames = namesOf(inner);
  return namesOf(outer).every((name, index) => name === innerNames[index]);
}

export function* unlessMissing(io: Io, looking: Work<RawStats>): Work<RawStats | undefined> {
  const stats = yield* attempt(looking);
  if (!(stats instanceof Failure)) return stats;
  if (io.form === 'sync' ? isMiss(io, stats.code, stats.syscall.name) : stats.code === 'ENOENT') return undefined;
  throw stats;
}

export function checkPair(src: string, dest: string, from: RawStats, to: RawStats | undefined): void {
  if (to && areSame(from, to)) throw refuse('ERR_FS_CP_EINVAL', dest, 'src and dest cannot be the same');
  if (to && isDirectory(from) && !isDirectory(to)) {
    throw refuse('ERR_FS_CP_DIR_TO_NON_DIR', dest, `cannot overwrite non-directory ${dest} with directory ${src}`);
  }
  if (to && !isDirectory(from) && isDirectory(to)) {
    throw refuse('ERR_FS_CP_NON_DIR_TO_DIR', dest, `cannot overwrite directory ${dest} with non-directory ${src}`);
  }
}

/** Refuses a destination that lies inside the source by way of a link. */
export function* checkAncestors(io: Io, src: string, dest: string, from: RawStats): Work {
  const srcParent = io.resolve(io.path.dirname(src));
  for (let path = dest; ;) {
    const parent = io.resolve(io.path.dirname(path));
    if (parent === srcParent || parent === io.path.parse(parent).root) return;
    const stats = yield* unlessMissing(io, io.stat(parent));
    if (!stats) return;
    if (areSame(from, stats)) throw intoItself(src, path);
    path = parent;
  }
}
