import type { FsCall } from '../calls/call.js';
import { simplerSequences } from '../calls/simplify.js';
import { isConfined } from './confinement.js';
import { kindOf } from './difference.js';
import type { Outcome } from './match.js';

type Play = (calls: readonly FsCall[]) => Promise<Outcome>;

const MAX_PLAYS = 1000;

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
  const improve = async ({ played }: Outcome): Promise<Outcome | undefined> => {
    for (const calls of simplerSequences(played)) {
      const key = JSON.stringify(calls);
      if (seen.size > MAX_PLAYS) break;
      if (seen.has(key) || calls.at(-1)?.name !== played.at(-1)?.name || !isConfined(calls)) continue;
      seen.add(key);
      const tried = await play(calls);
      if (tried.difference && kindOf(tried.difference) === kind) return tried;
    }
    return undefined;
  };
  let simplest = outcome;
  for (let next = await improve(simplest); next; next = await improve(simplest)) simplest = next;
  return simplest;
}
