let depth = 0;

/** Runs a probe. Probes are synchronous, so no other code's calls can fall inside. */
export function whileProbing<Result>(probe: () => Result): Result {
  depth++;
  try {
    return probe();
  } finally {
    depth--;
  }
}

/** Whether the current call is a probe's, which decorators neither log nor count: it is no part of the test. */
export const isProbing = (): boolean => depth > 0;
