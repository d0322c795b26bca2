import { messageOf } from '../support/errors.js';

/**
 * A probe could not find its answer, as on a full or read-only disk. It fails the test: it is never a skip.
 *
 * @example
 * expect(() => features.symlinks.check(decorate(host, readOnly()))).toThrow(ProbeError);
 */
export class ProbeError extends Error {
  override readonly name = 'ProbeError';
  readonly code = 'ERR_EVERYFS_PROBE';
  /** The name of the feature or measure. The error that stopped the probe is in `cause`. */
  readonly probe: string;

  constructor(probe: string, where: string, cause: unknown) {
    super(`Cannot probe ${probe} in ${where}: ${messageOf(cause)}`, { cause });
    this.probe = probe;
  }
}
