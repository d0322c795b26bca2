// Results are instances of Node's own classes, so that `instanceof`, printing and comparing all work as on a real disk.
import type fs from 'node:fs';
import type { EntryType, RawStatFs, RawStats, Timespec } from '../driver/driver.js';
import { S_IFMT } from '../driver/modes.js';
import { realFs } from '../driver/real-fs.js';
import { node } from '../driver/versions.js';

type Class<Instance> = new (...fields: unknown[]) => Instance;

const TYPES: Readonly<Record<number, EntryType>> = {
  0o010000: 'fifo',
  0o020000: 'character',
  0o040000: 'directory',
  0o060000: 'block',
  0o100000: 'file',
  0o120000: 'symlink',
  0o140000: 'socket',
};
/** In the order of the `UV_DIRENT_` constants. */
const DIRENT_TYPES: EntryType[] = ['unknown', 'file', 'directory', 'symlink', 'fifo', 'socket', 'character', 'block'];

// `fs.Stats` itself warns when it is called.
const Stats = realFs.Stats.prototype.constructor as Class<fs.Stats>;
const Dirent = realFs.Dirent as Class<fs.Dirent>;
// Node exports neither of these, so each comes from a look at its own executable.
const { execPath } = process;
let BigIntStats: Class<fs.BigIntStats> | undefined;
let sampleStatFs: fs.StatsFs | undefined;

export const typeOf = (stats: RawStats): EntryType => TYPES[stats.mode & S_IFMT] ?? 'unknown';
export const isDirectory = (stats: RawStats): boolean => typeOf(stats) === 'directory';
export const millisecondsOf = ({ sec, nsec }: Timespec): number => sec * 1000 + nsec / 1e6;
const nanosecondsOf = ({ sec, nsec }: Timespec): bigint => BigInt(sec) * 1_000_000_000n + BigInt(nsec);

function toBigIntStats(raw: RawStats): fs.BigIntStats {
  BigIntStats ??= realFs.statSync(execPath, { bigint: true }).constructor as Class<fs.BigIntStats>;
  const fields = [raw.dev, raw.mode, raw.nlink, raw.uid, raw.gid, raw.rdev, raw.blksize, raw.ino, raw.size, raw.blocks];
  return new BigIntStats(...fields.map(BigInt), ...[raw.atime, raw.mtime, raw.ctime, raw.birthtime].map(nanosecondsOf));
}

export function toStats(raw: RawStats, bigint: unknown): fs.Stats | fs.BigIntStats {
  if (bigint === true) return toBigIntStats(raw);
  const { mode, nlink, uid, gid, rdev, blksize, size, blocks, atime, mtime, ctime, birthtime } = raw;
  const dev = Number(raw.dev);
  const ino = Number(raw.ino);
  // prettier-ignore
  return node.statsTakeTimespecs
    ? new Stats(dev, mode, nlink, uid, gid, rdev, blksize, ino, size, blocks,
        atime.sec, atime.nsec, mtime.sec, mtime.nsec, ctime.sec, ctime.nsec, birthtime.sec, birthtime.nsec)
    : new Stats(dev, mode, nlink, uid, gid, rdev, blksize, ino, size, blocks,
        millisecondsOf(atime), millisecondsOf(mtime), millisecondsOf(ctime), millisecondsOf(birthtime));
}

export function toStatFs(raw: RawStatFs, bigint: unknown): fs.StatsFs {
  sampleStatFs ??= realFs.statfsSync(execPath);
  const fields: Record<string, number> = { frsize: raw.bsize, ...raw };
  const result = Object.create(Object.getPrototypeOf(sampleStatFs) as object) as Record<string, number | bigint>;
  for (const key of Object.keys(sampleStatFs)) result[key] = (bigint === true ? BigInt : Number)(fields[key] ?? 0);
  return result as unknown as fs.StatsFs;
}

export function toDirent(name: string | Buffer, type: EntryType, parentPath: unknown): fs.Dirent {
  return new Dirent(name, DIRENT_TYPES.indexOf(type), parentPath);
}
