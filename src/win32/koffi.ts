import { createRequire } from 'node:module';
import type * as koffi from 'koffi';

export type Koffi = typeof koffi;

let loaded: Koffi | Error | undefined;

/** koffi, or why it does not load: it is an optional dependency, and so is its binary for each platform. */
export function loadKoffi(): Koffi | Error {
  try {
    loaded ??= createRequire(import.meta.url)('koffi') as Koffi;
  } catch (error) {
    loaded = error as Error;
  }
  return loaded;
}
