import type { CallArgument } from './call.js';
import type { Dice } from './dice.js';

const USUAL_MODES = [0o644, 0o755, 0o700, 0o777, 0o666, 0o600];
const LOCKING_MODES = [0o000, 0o100, 0o200, 0o300, 0o400, 0o444, 0o500, 0o555, 0o077];
const SPECIAL_MODES = [0o4755, 0o2755, 0o2745, 0o6777, 0o6666, 0o1777, 0o7777];

const STRING_FLAGS = ['r', 'r+', 'r+', 'rs+', 'w', 'w+', 'w+', 'wx', 'wx+', 'a', 'a+', 'a+', 'ax', 'ax+', 'as'];
const FLAG_CHANCES = {
  O_CREAT: 40,
  O_EXCL: 15,
  O_TRUNC: 20,
  O_APPEND: 20,
  O_DIRECTORY: 10,
  O_NOFOLLOW: 15,
  O_NONBLOCK: 5,
};

/** In seconds: whole, odd and fractional, before FAT's epoch and Unix's, and past 2038. Node reads -1 as now. */
const TIMES = [1e9, 1e9 + 1, 1_234_567_890.5, 1_234_567_891.125, 1e9 + 0.123456789, 0, 86_400, '-86400.25', 4e9, -1];

export const drawText = (dice: Dice): string =>
  dice.chance(4) ? 'z'.repeat(5000) : dice.pick(['', 'x', 'one', 'hello', '0123456789', 'caf\u00e9\r\n']);

export const drawSize = (dice: Dice): number => dice.pick([0, 0, 1, 2, 3, 7, 20, 4097]);

export const drawPosition = (dice: Dice): number | null => (dice.chance(55) ? null : drawSize(dice));

export function drawMode(dice: Dice): number {
  if (dice.chance(8)) return dice.below(0o10000);
  return dice.pick(dice.pick([USUAL_MODES, USUAL_MODES, LOCKING_MODES, SPECIAL_MODES]));
}

export const drawStringFlags = (dice: Dice): string => dice.pick(STRING_FLAGS);

export function drawFlags(dice: Dice): string | { kind: 'flags'; names: string[] } {
  if (dice.chance(60)) return drawStringFlags(dice);
  const access = dice.pick(['O_RDONLY', 'O_WRONLY', 'O_RDWR', 'O_RDWR']);
  return { kind: 'flags', names: [access, ...Object.keys(dice.switches(FLAG_CHANCES))] };
}

export const drawTimes = (dice: Dice): CallArgument[] => [dice.pick(TIMES), dice.pick(TIMES)];

export const drawOwner = (dice: Dice): CallArgument[] =>
  (['uid', 'gid'] as const).map((of) => (dice.chance(15) ? 4242 : dice.chance(40) ? -1 : { kind: 'owner', of }));

export const drawBlank = (dice: Dice): string => '_'.repeat(dice.pick([0, 1, 4, 4, 16]));
