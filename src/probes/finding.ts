import { codeOf } from '../support/errors.js';

/** Whether a host has a feature, and what showed it. */
export interface Finding {
  readonly available: boolean;
  /** What was tried and what happened, in a line. */
  readonly evidence: string;
}

/** A measured value, and what showed it. */
export interface Measurement {
  readonly value: number;
  readonly evidence: string;
}

export const yes = (evidence: string): Finding => ({ available: true, evidence });
export const no = (evidence: string): Finding => ({ available: false, evidence });

/** What any call may answer to say that it is not supported. */
const UNSUPPORTED = ['ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'ERR_EVERYFS_NOT_MODELLED'];

/** Makes a call, and returns its error's code if that means "unsupported" or is one of `codes`. Others are thrown. */
export function refusalOf(call: () => unknown, codes: readonly string[]): string | undefined {
  try {
    call();
    return undefined;
  } catch (error) {
    const code = codeOf(error);
    if (codes.includes(code) || UNSUPPORTED.includes(code)) return code;
    throw error;
  }
}
