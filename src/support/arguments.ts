// Checks of what users pass to everyfs's own functions. Those of node:fs, in Node's words, are in src/node-fs.
import { inspect } from 'node:util';
import { nearestName } from './suggest.js';

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isWholeNumber(value: unknown, min: number, max: number = Number.MAX_SAFE_INTEGER): value is number {
  return Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
}

/** Names an object by its kind alone, for where any object would be wrong. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : `an instance of ${value.constructor?.name ?? 'Object'}`;
}

/** Shows the start of what a list or an object holds, since the fault may be in there. */
export function rejectValue(what: string, expected: string, value: unknown): never {
  const shown = inspect(value, { depth: 0, maxStringLength: 80, maxArrayLength: 5, breakLength: Infinity });
  throw new TypeError(`${what} must be ${expected}, but is ${shown}`);
}

export function rejectUnknownKeys(what: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new TypeError(`Unknown ${what} ${JSON.stringify(unknown)}. Did you mean "${nearestName(unknown, known)}"?`);
}

export function checkPath(value: unknown, what: string): asserts value is string {
  if (typeof value === 'string' && value !== '' && !value.includes('\0')) return;
  throw new TypeError(`${what} must be a string that is not empty and has no NUL, not ${describeValue(value)}`);
}

/** `undefined` passes, since it asks for the default. */
export function checkChoice(value: unknown, choices: readonly unknown[], what: string): void {
  if (value === undefined || choices.includes(value)) return;
  throw new TypeError(`${what} must be one of ${choices.map(describeValue).join(', ')}, not ${describeValue(value)}`);
}

/** A misspelled option would otherwise be ignored, and a misspelled `host` would send the call to the real disk. */
export function checkOptions(options: unknown, names: readonly string[], where: string): void {
  if (!isObject(options)) throw new TypeError(`${where}: options must be an object, not ${describeValue(options)}`);
  if ('fs' in options && names.includes('host')) throw new TypeError(`${where}: pass the host as { host }`);
  rejectUnknownKeys(`${where} option`, options, names);
}
