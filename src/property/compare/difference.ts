import type { FsCall } from '../calls/call.js';
import { printCalls, printString } from '../calls/print-calls.js';
import type { Field, Observation } from './observation.js';

/**
 * Where two hosts disagree.
 *
 * @example
 * const tolerate = ({ call, fields }: Difference) => (call.name === 'stat' && fields.join() === 'nlink' ? 'no links' : undefined);
 */
export interface Difference {
  /** The calls that were made. */
  calls: FsCall[];
  /** The last of them. */
  call: FsCall;
  /** In that call's result, in the timestamps it moved, or in the tree after it. */
  where: 'result' | 'times' | 'tree';
  /** For `times` and `tree`: the entry that differs. */
  entry?: string | undefined;
  fields: Field[];
  expected: Observation;
  actual: Observation;
}

/** The same for differences that are likely to have one cause. */
export function kindOf({ call, where, fields, expected, actual }: Difference): string {
  return [where, call.name, fields.join(), expected.code, actual.code].join(' ');
}

function describe(observation: Observation, fields: Field[]): string {
  if (Object.keys(observation).length === 0) return 'does not exist';
  if (fields.join() === 'code') {
    return observation.code === undefined ? 'succeeds' : `throws ${printString(String(observation.message))}`;
  }
  const print = (value: unknown): string => (typeof value === 'string' ? printString(value) : String(value));
  return fields.map((field) => `${field} ${print(observation[field])}`).join(', ');
}

/** JavaScript that shows the difference, given `fs` and an empty folder `root`. */
export function printDifference(difference: Difference, failing: ReadonlySet<number>, names: [string, string]): string {
  const { calls, where, entry, fields, expected, actual } = difference;
  const subject =
    entry === undefined ? '' : `${where === 'times' ? 'the times of' : 'afterwards,'} ${printString(entry)} `;
  const [first, second] = names.map((name) => printString(name).slice(1, -1));
  return [
    ...printCalls(calls, failing),
    `// ${subject}on ${first} (expected): ${describe(expected, fields)}`,
    `// ${subject}on ${second} (actual): ${describe(actual, fields)}`,
  ].join('\n');
}
