import type { Host } from '../host/host.js';
import { matchTree } from '../trees/match-tree.js';

/** The part of a matcher's `this` that vitest and Jest share. */
interface MatcherContext {
  equals(a: unknown, b: unknown): boolean;
}

interface MatcherResult {
  pass: boolean;
  message(): string;
  /** vitest shows the difference of these two below the message. */
  actual: string;
  expected: string;
}

export function toMatchTree(this: MatcherContext, host: Host, pattern: unknown): MatcherResult {
  if (typeof host?.root !== 'string') throw new TypeError('toMatchTree needs a host: write expect(host).toMatchTree');
  const { pass, actual, expected } = matchTree(host, pattern, (a, b) => this.equals(a, b));
  const subject = `Expected ${host.root} (${host.name})`;
  const message = (): string =>
    pass ? `${subject} not to match the tree:\n${actual}` : `${subject} to match the tree`;
  return { pass, actual, expected, message };
}
