import { type AnyFunction, disguise } from '../driver/real-fs.js';
import { isCalledByTool } from './callers.js';
import type { Routing } from './routing.js';

/** Whether the code that called `callee` is to see the machine, and not the process's host. */
export function seesMachine(routing: Routing, callee: AnyFunction): boolean {
  return routing.context.getStore() === null || isCalledByTool(callee);
}

export function replace(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true });
}

/** Gives the code under test `onHost` for a function of a built-in module. Tools keep the one that is there. */
export function replaceFunction(
  routing: Routing,
  target: object,
  name: string,
  onHost: (...args: never[]) => unknown,
): void {
  const original = (target as Record<string, AnyFunction | undefined>)[name];
  function chosen(this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(original && seesMachine(routing, chosen) ? original : onHost, this, args);
  }
  replace(target, name, original ? disguise(chosen, original) : chosen);
}

/** The same for a plain value. */
export function replaceValue(routing: Routing, target: object, name: string, onHost: unknown): void {
  const original = (target as Record<string, unknown>)[name];
  if (original === onHost) return;
  const get = (): unknown => (seesMachine(routing, get) ? original : onHost);
  const set = (value: unknown): unknown => (onHost = value);
  Object.defineProperty(target, name, { get, set, enumerable: true, configurable: true });
}
