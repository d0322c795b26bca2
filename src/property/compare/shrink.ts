import type { FsCall } from '../calls/call.js';
import { simplerSequences } from '../calls/simplify.js';
import { isConfined } from './confinement.js';
import { kindOf } from './difference.js';
import type { Outcome } from './match.js';

type Play = (calls: readonly FsCall[]) => Promise<Outcome>;

const MAX_PLAYS = 250;

/** The shortest start of the sequence that differs, so that its last call is the cause and not a later symptom. */
export async function blame(outcome: Outcome, play: Play): Promise<Outcome> {
  let shortest = outcome;
  let alike = 0;
  // Most differences are in a call's own result, which one play shows.
  let length = outcome.played.length - 1;
  while (length > alike) {
    const tried = await play(outcome.played.slice(0, length));
    if (tried.difference && tried.played.length < shortest.played.length) shortest = tried;
    else alike = length;
    length = Math.floor((alike + shortest.played.length) / 2);
  }
  return shortest;
}

/** The simplest sequence to be found that shows the same kind of difference. */
export async function shrink(outcome: Outcome, play: Play): Promise<Outcome> {
  const kind = kindOf(outcome.difference!);
  const seen = new Set([JSON.stringify(outcome.played)]);
  let simplest = outcome;
  const adopt = async (calls: FsCall[]): Promise<boolean> => {
    const key = JSON.stringify(calls);
    if (seen.size > MAX_PLAYS || seen.has(key) || calls.at(-1)?.name !== outcome.played.at(-1)?.name) return false;
    seen.add(key);
    const tried = isConfined(calls) ? await play(calls) : undefined;
    if (!tried?.difference || kindOf(tried.difference) !== kind) return false;
    simplest = tried;
    return true;
  };
  const improve = async (): Promise<boolean> => {
    for (const calls of simplerSequences(simplest.played)) if (await adopt(calls)) return true;
    return false;
  };

  // Two quick passes do most of the work: without the calls that failed, then without each call from the last back.
  await adopt(outcome.played.filter((_, index) => !outcome.failing.has(index) || index === outcome.played.length - 1));
  for (let index = simplest.played.length - 2; index >= 0; index--) await adopt(simplest.played.toSpliced(index, 1));
  while (await improve());
  return simplest;
}
