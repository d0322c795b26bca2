import { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY } from '../../driver/open-flags.js';
import { invalidValue } from '../errors/coded-errors.js';
import type { Io } from '../io.js';
import { checkInteger, MAX_INT32 } from './checks.js';

function bitsOf(letters: string): number {
  const access = letters.includes('+') ? O_RDWR : letters.includes('r') ? O_RDONLY : O_WRONLY;
  const bits = { w: O_CREAT | O_TRUNC, a: O_CREAT | O_APPEND, x: O_EXCL, s: O_SYNC };
  return Object.entries(bits).reduce(
    (flags, [letter, bit]) => (letters.includes(letter) ? flags | bit : flags),
    access,
  );
}

const SPELLINGS = ['r', 'rs', 'sr', 'w', 'wx', 'xw', 'a', 'ax', 'xa', 'as', 'sa'];
const FLAGS = new Map<unknown, number>(
  SPELLINGS.flatMap((letters) => [letters, `${letters}+`]).map((letters) => [letters, bitsOf(letters)]),
);

export function checkFlags(io: Io, value: unknown, name: string = 'flags'): number {
  if (typeof value === 'number') return checkInteger(value, name, -MAX_INT32 - 1, MAX_INT32) | 0;
  const flags = FLAGS.get(value ?? 'r');
  if (flags === undefined) throw invalidValue('flags', value);
  // Node has no O_SYNC on Windows, so there the letter s means nothing.
  return io.isWindows ? flags & ~O_SYNC : flags;
}
