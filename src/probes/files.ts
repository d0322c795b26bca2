import { type Finding, type Measurement, no, refusalOf, yes } from './finding.js';
import type { Scratch } from './scratch.js';

export function probeRenameOverOpenFile({ fs, file }: Scratch): Finding {
  const [target, replacement] = [file('target', 'old'), file('replacement', 'new')];
  const fd = fs.openSync(target, 'r');
  try {
    const refusal = refusalOf(() => fs.renameSync(replacement, target), ['EPERM', 'EBUSY']);
    if (refusal) return no(`rename over an open file failed with ${refusal}`);
  } finally {
    fs.closeSync(fd);
  }
  if (fs.readFileSync(target, 'utf8') !== 'new') return no('rename reported success but the old file stayed');
  return yes('an open file was replaced by rename');
}

export function probeStableInodes({ fs, at, file }: Scratch): Finding {
  const inodeOf = (path: string): bigint | undefined => fs.statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
  const first = file('first', 'data');
  const inode = inodeOf(first);
  if (!inode) return no('a file had no inode number');
  if (inodeOf(file('second', 'data')) === inode) return no('two files had the same inode number');
  if ((inodeOf(at('FIRST')) ?? inode) !== inode) return no('one file had another inode number under another spelling');
  const moved = at('moved');
  fs.renameSync(first, moved);
  if (inodeOf(moved) !== inode) return no("rename changed a file's inode number");
  return yes('a file kept an inode number of its own, also when renamed');
}

/** From the finest time that `utimes` can set on every Node, to FAT's two seconds. */
const TIME_STEPS_MS = [0.001, 0.01, 0.1, 1, 10, 100, 1000, 2000];
/** An even second, after FAT's first year of 1980. */
const BASE_SECONDS = 1_000_000_000;

export function measureTimeResolution({ fs, file }: Scratch): Measurement {
  const path = file('file');
  const keeps = (stepMs: number): boolean => {
    // A little over, because libuv cuts to whole microseconds and the double may fall just short of one.
    const seconds = BASE_SECONDS + stepMs / 1000 + 2.5e-7;
    fs.utimesSync(path, seconds, seconds);
    return Math.abs(fs.statSync(path).mtimeMs - BASE_SECONDS * 1000 - stepMs) < stepMs * 0.6;
  };
  let step: number | undefined;
  const refusal = refusalOf(() => (step = TIME_STEPS_MS.find(keeps)), ['EPERM']);
  if (step !== undefined) return { value: step, evidence: `the finest step of mtime that was kept is ${step} ms` };
  return { value: Infinity, evidence: refusal ? `utimes failed with ${refusal}` : 'no mtime that was set was kept' };
}
