import type { RawStats } from '../../driver/driver.js';
import type { Layer } from '../decorator.js';
import type { PathUse } from './calls.js';
import { isSameFile, peek } from './look.js';
import { childOf, type Walk, walk } from './walk.js';

/** Looser than any filesystem's rule. It only picks candidates: the host has already said that the name exists. */
const roughFold = (name: string): string => name.normalize('NFD').toLowerCase().toUpperCase().normalize('NFD');

function swapCase(name: string): string {
  return name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase();
}

function spellingOnDisk(layer: Layer, folder: string, typed: string): string {
  const statsOf = (name: string): RawStats | undefined => peek(() => layer.driver.lstat(childOf(layer, folder, name)));
  // The root is taken to be spelled right, which spares listing the folders above it on every call.
  if (childOf(layer, layer.root, '').startsWith(childOf(layer, folder, typed) + layer.path.sep)) return typed;
  const stats = statsOf(typed);
  const heedsCase = (): boolean => /^[\0-\x7f]*$/.test(typed) && !statsOf(swapCase(typed));
  if (!stats || heedsCase()) return typed;
  const names = peek(() => layer.driver.scandir(folder))?.map((entry) => entry.name) ?? [];
  if (names.includes(typed)) return typed;
  const twins = names.filter((name) => roughFold(name) === roughFold(typed));
  return twins.find((name) => isSameFile(statsOf(name) ?? stats, stats)) ?? twins[0] ?? typed;
}

/** Walks a path, giving each name as the disk spells it, whatever spellings the host accepts for it. */
export function walkAsOnDisk(layer: Layer, path: string, actsOn: PathUse['actsOn']): Walk {
  return walk(layer, path, actsOn, { spell: (folder, typed) => spellingOnDisk(layer, folder, typed) });
}

/** Whether two paths name one entry of one folder. Two hard links to a file are two entries. */
export function isSameEntry(layer: Layer, a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => walkAsOnDisk(layer, path, 'entry').steps.at(-1));
  return first !== undefined && first.isLast && first.path === second?.path && second.isLast;
}
