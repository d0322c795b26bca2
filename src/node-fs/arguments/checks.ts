// Each check returns its value with the type it has proved, or throws what Node throws.
import { invalidType, invalidValue, nativeError, outOfRange } from '../errors/coded-errors.js';
import type { Callback } from '../run.js';

export type Options = Readonly<Record<string, unknown>>;

export const NO_OPTIONS: Options = Object.freeze({});
export const MAX_INT32: number = 2 ** 31 - 1;
export const MAX_UINT32: number = 2 ** 32 - 1;

export function checkInteger(
  value: unknown,
  name: string,
  min: number = Number.MIN_SAFE_INTEGER,
  max: number = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value !== 'number') throw invalidType(name, 'of type number', value);
  if (!Number.isInteger(value)) throw outOfRange(name, 'an integer', value);
  if (value < min || value > max) throw outOfRange(name, `>= ${min} && <= ${max}`, value);
  return value;
}

export function checkBoolean(value: unknown, name: string): boolean {
  if (typeof value !== 'boolean') throw invalidType(name, 'of type boolean', value);
  return value;
}

export function checkString(value: unknown, name: string): string {
  if (typeof value !== 'string') throw invalidType(name, 'of type string', value);
  return value;
}

export function checkObject(value: unknown, name: string = 'options'): Options {
  if (typeof value !== 'object' || !value || Array.isArray(value)) throw invalidType(name, 'of type object', value);
  return value as Options;
}

export function checkFunction<Signature = Callback>(value: unknown, name: string = 'cb'): Signature {
  if (typeof value !== 'function') throw invalidType(name, 'of type function', value);
  return value as Signature;
}

export function checkSignal(value: unknown): AbortSignal | undefined {
  if (value === undefined || (typeof value === 'object' && value && 'aborted' in value)) return value as AbortSignal;
  throw invalidType('options.signal', 'an instance of AbortSignal', value);
}

export const isFd = (value: unknown): value is number => ((value as number) | 0) === value;

export function checkFd(value: unknown): number {
  return checkInteger(value, 'fd', 0, MAX_INT32) | 0;
}

export function checkOwnerId(value: unknown, name: string): number {
  const id = checkInteger(value, name, -1, MAX_UINT32);
  return id === MAX_UINT32 ? -1 : id;
}

export function checkMode(value: unknown, fallback?: number, name: string = 'mode'): number {
  const mode = value ?? fallback;
  if (typeof mode !== 'string') return checkInteger(mode, name, 0, MAX_UINT32);
  if (!/^[0-7]+$/.test(mode)) throw invalidValue(name, mode, 'must be a 32-bit unsigned integer or an octal string');
  return checkInteger(Number.parseInt(mode, 8), name, 0, MAX_UINT32);
}

/** The three-bit `mode` of `access` and `copyFile`, which Node checks in C++. */
export function checkModeBits(value: unknown): number {
  if (value == null) return 0;
  if (typeof value !== 'number') {
    throw nativeError(TypeError, 'ERR_INVALID_ARG_TYPE', 'mode must be int32 or null/undefined');
  }
  if (!Number.isFinite(value)) throw nativeError(RangeError, 'ERR_OUT_OF_RANGE', 'mode is out of range');
  const bits = Math.trunc(value);
  if (bits < 0 || bits > 7) throw nativeError(RangeError, 'ERR_OUT_OF_RANGE', 'mode is out of range: >= 0 && <= 7');
  return bits | 0;
}

/** The options of a call that also takes a bare encoding. */
export function checkOptions(options: unknown, defaults: Options = NO_OPTIONS): Options {
  if (options == null || typeof options === 'function') return defaults;
  if (typeof options !== 'string' && typeof options !== 'object') {
    throw invalidType('options', 'one of type string or object', options);
  }
  const checked = (typeof options === 'string' ? { encoding: options } : options) as Options;
  const { encoding } = checked;
  if (encoding && encoding !== 'utf8' && encoding !== 'buffer' && !Buffer.isEncoding(encoding as string)) {
    throw invalidValue('encoding', encoding, 'is invalid encoding');
  }
  checkSignal(checked.signal);
  return checked;
}
