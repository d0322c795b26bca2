import type { Host } from '../host/host.js';
import { measureTimeResolution } from '../probes/files.js';
import type { Measurement } from '../probes/finding.js';
import { measureMaxNameLength } from '../probes/names.js';
import { runProbe, type Scratch } from '../probes/scratch.js';
import { cachedPerHost } from './feature.js';

/** A number that is found by trying. An omitted `host` is the running test's, else the real one. */
export interface Measure {
  readonly name: string;
  value(host?: Host): number;
  check(host?: Host): Measurement;
}

function measured(name: string, probe: (scratch: Scratch) => Measurement): Measure {
  const check = cachedPerHost((host) => runProbe(name, host, probe));
  return { name, check, value: (host) => check(host).value };
}

/**
 * The built-in measures.
 *
 * @example
 * const longest = 'n'.repeat(measures.maxNameLength.value(host));
 */
export const measures = {
  /** The longest name, in ASCII characters, or `Infinity` where no limit was found. */
  maxNameLength: measured('maxNameLength', measureMaxNameLength),
  /** The finest step of an mtime set with `utimes`, down to 0.001, or `Infinity` where none can be set. */
  timeResolutionMs: measured('timeResolutionMs', measureTimeResolution),
} as const;
