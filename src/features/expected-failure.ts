import { inspect, isDeepStrictEqual, types } from 'node:util';
import { codeOf, messageOf } from '../support/errors.js';
import { REQUIRED_FEATURE_CODE } from './requires.js';
import { ExpectedFailure, isSkip } from './skips.js';

/**
 * Picks out one error: by its `code`, a pattern for its message, its class, properties that it must have, or a
 * function that returns `true` for it.
 */
export type ErrorMatcher =
  | string
  | RegExp
  | (abstract new (...args: never[]) => Error)
  | ((error: NodeJS.ErrnoException) => boolean)
  | Readonly<Record<string, unknown>>;

function isErrorClass(matcher: object): boolean {
  const { prototype } = matcher as { prototype?: object };
  // Not `instanceof Error`: under Jest, Node's own classes come from another realm.
  return prototype !== undefined && 'message' in prototype;
}

function hasProperties(error: unknown, properties: object): boolean {
  return Object.entries(properties).every(([key, wanted]) => {
    const actual = (error as Record<string, unknown> | undefined)?.[key];
    if (types.isRegExp(wanted) && typeof actual === 'string') return actual.search(wanted) >= 0;
    return isDeepStrictEqual(actual, wanted);
  });
}

function toPredicate(matcher: ErrorMatcher): (error: unknown) => boolean {
  if (typeof matcher === 'string' && matcher !== '') return (error) => codeOf(error) === matcher;
  if (types.isRegExp(matcher) && ['', '\0'].some((message) => message.search(matcher) < 0))
    return (error) => messageOf(error).search(matcher) >= 0;
  if (typeof matcher === 'function' && matcher !== Error) {
    if (isErrorClass(matcher)) return (error) => error instanceof matcher;
    return (error) => (matcher as (error: unknown) => unknown)(error) === true;
  }
  if (typeof matcher === 'object' && Object.values(matcher ?? {}).some((value) => value !== undefined)) {
    return (error) => hasProperties(error, matcher);
  }
  throw new TypeError(`Name the one error that is expected, such as 'EPERM': ${inspect(matcher)} would hide any bug`);
}

/** These speak of the machine, not of the code under test, so no matcher may take them for its bug. */
function isAboutTheMachine(error: unknown): boolean {
  return isSkip(error) || codeOf(error) === 'ERR_EVERYFS_PROBE' || codeOf(error) === REQUIRED_FEATURE_CODE;
}

function run(matcher: ErrorMatcher, body: () => unknown, onPass: (value: unknown) => unknown): unknown {
  const matches = toPredicate(matcher);
  if (typeof body !== 'function') throw new TypeError(`Expected a function to run, but got ${inspect(body)}`);
  const onError = (error: unknown): never => {
    if (isAboutTheMachine(error) || !matches(error)) throw error;
    throw new ExpectedFailure(messageOf(error) || inspect(matcher), { cause: error });
  };
  let result: unknown;
  try {
    result = body();
  } catch (error) {
    onError(error);
  }
  const isPromise = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
  return isPromise ? Promise.resolve(result).then(onPass, onError) : onPass(result);
}

/**
 * Marks a known bug. The matching error ends the test as an `ExpectedFailure`. Any other error fails it, and so does
 * none, so that the mark is taken off when the bug is fixed. Await it when `body` is async.
 *
 * @example
 * await failsWith('EPERM', () => writeFileAtomic(file, 'new'));
 */
export function failsWith(matcher: ErrorMatcher, body: () => PromiseLike<unknown>): Promise<never>;
export function failsWith(matcher: ErrorMatcher, body: () => unknown): never;
export function failsWith(matcher: ErrorMatcher, body: () => unknown): unknown {
  return run(matcher, body, () => {
    throw new Error(`Expected a failure with ${inspect(matcher)}, but it passed. If the bug is fixed, drop failsWith`);
  });
}

/**
 * As `failsWith`, for a bug that shows only sometimes or on some hosts: when `body` passes, its value is returned.
 *
 * @example
 * mayFailWith({ code: 'EPERM', syscall: 'rename' }, () => replace(host.fs, file));
 */
export function mayFailWith<Value>(matcher: ErrorMatcher, body: () => PromiseLike<Value>): Promise<Value>;
export function mayFailWith<Value>(matcher: ErrorMatcher, body: () => Value): Value;
export function mayFailWith(matcher: ErrorMatcher, body: () => unknown): unknown {
  return run(matcher, body, (value) => value);
}
