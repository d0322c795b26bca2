import { nearestName } from '../driver/suggest.js';

export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : `an instance of ${value.constructor?.name ?? 'Object'}`;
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
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`${where}: options must be an object, not ${describeValue(options)}`);
  }
  if ('fs' in options && names.includes('host')) throw new TypeError(`${where}: pass the host as { host }`);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(`${where}: there is no option "${unknown}". Did you mean "${nearestName(unknown, names)}"?`);
}
