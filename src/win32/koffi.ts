import { createRequire } from 'node:module';
import type * as koffi from 'koffi';
import { messageOf } from '../support/errors.js';

export type Koffi = typeof koffi;

let loaded: Koffi | Error | undefined;

/** koffi, or why it does not load: it is an optional dependency, and so is its binary for each platform. */
export function loadKoffi(): Koffi | Error {
  try {
    loaded ??= createRequire(import.meta.url)('koffi') as Koffi;
  } catch (error) {
    // Callers ask `instanceof Error`, and under Jest this one comes from another realm.
    loaded = error instanceof Error ? error : new Error(messageOf(error), { cause: error });
  }
  return loaded;
}
