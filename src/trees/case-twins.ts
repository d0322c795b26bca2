import { raw } from '../driver/raw-path.js';
import type { Disk } from '../links/disk.js';
import { codeOf } from '../support/errors.js';
import { splitLast } from './nodes.js';
import type { Change, TreeConflict } from './steps.js';

/** Only ASCII, on which every host that folds case agrees. */
const lowerAscii = (name: string): string => name.replaceAll(/[A-Z]+/g, (letters) => letters.toLowerCase());

function swapCase(name: string): string {
  return name.replace(/[a-z]/i, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
}

/** Looks a name up in the wrong case: one in `folder`, or else in the nearest folder above it on the same volume. */
function findsWrongCase(disk: Disk, folder: string): boolean {
  let device: number | undefined;
  for (let at = disk.realpathSoFar(folder), below = ''; at !== below; below = at, at = disk.path.dirname(at)) {
    const stats = disk.stat(at);
    if (!stats?.isDirectory()) continue;
    if (stats.dev !== (device ??= stats.dev)) return false;
    const names = disk.fs.readdirSync(raw(at));
    const sample = names.find((name) => swapCase(name) !== name);
    if (sample === undefined) continue;
    return !names.includes(swapCase(sample)) && disk.lstat(disk.below(at, swapCase(sample))) !== undefined;
  }
  return false;
}

function ignoresCase(disk: Disk, folder: string): boolean {
  try {
    return findsWrongCase(disk, folder);
  } catch (error) {
    if (['EACCES', 'EPERM', 'ENOENT', 'ENAMETOOLONG'].includes(codeOf(error))) return false;
    throw error;
  }
}

/**
 * The new names that differ from another only in case, where reading suggests that the host takes them for one.
 * This is for previews alone: only making the second name settles it.
 */
export function findCaseTwins(disk: Disk, root: string, changes: readonly Change[]): TreeConflict[] {
  const firstNames = new Map<string, string>();
  const verdicts = new Map<string, boolean>();
  const twins: TreeConflict[] = [];
  for (const { action, path } of changes) {
    if (action !== 'create') continue;
    const [folder, name] = splitLast(path);
    const key = `${folder}/${lowerAscii(name)}`;
    const first = firstNames.get(key);
    if (first === undefined) {
      firstNames.set(key, name);
      continue;
    }
    if (!verdicts.has(folder)) verdicts.set(folder, ignoresCase(disk, disk.below(root, folder)));
    if (verdicts.get(folder)) twins.push({ path, reason: `this host takes it for '${first}', which is wanted too` });
  }
  return twins;
}
