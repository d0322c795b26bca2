export const SKIP_TYPES = ['MissingFeature', 'MissingDependency', 'NotApplicable', 'ExpectedFailure'] as const;

export type SkipType = (typeof SKIP_TYPES)[number];

export interface SkipDetails {
  /** What showed that the test cannot run. */
  evidence: string;
  /** What would let it run. */
  remedy?: string | undefined;
}

// Jest and bundlers can load two copies of this class, and a skip from either must be known as one.
const BRAND = Symbol.for('everyfs.skip');

/**
 * Thrown to end a test as skipped. The `test` of `everyfs/vitest` and of `everyfs/node-test` reports it as a skip.
 *
 * @example
 * if (error instanceof Skip) console.log(error.name, error.evidence);
 */
export abstract class Skip extends Error {
  abstract override readonly name: SkipType;
  /** The name of what is missing, for the two types that have one. */
  readonly feature: string | undefined;
  readonly evidence: string;
  readonly remedy: string | undefined;

  protected constructor(feature: string | undefined, details: SkipDetails, options?: ErrorOptions) {
    if (typeof details?.evidence !== 'string' || details.evidence === '') {
      throw new TypeError(`${new.target.name} needs ${feature === undefined ? 'a reason' : '{ evidence }'}`);
    }
    const { evidence, remedy } = details;
    super(`${feature ? `needs ${feature}: ` : ''}${evidence}${remedy ? ` (${remedy})` : ''}`, options);
    this.feature = feature;
    this.evidence = evidence;
    this.remedy = remedy;
    Object.defineProperty(this, BRAND, { value: true });
  }
}

export function isSkip(error: unknown): error is Skip {
  return typeof error === 'object' && error !== null && BRAND in error;
}

/**
 * The test would run on another system.
 *
 * @example
 * throw new MissingFeature('xattrs', { evidence: 'setfattr failed with ENOTSUP' });
 */
export class MissingFeature extends Skip {
  override readonly name = 'MissingFeature';

  constructor(feature: string, details: SkipDetails) {
    super(feature, details);
  }
}

/**
 * The test would run after an install.
 *
 * @example
 * throw new MissingDependency('docker', { evidence: 'no daemon answered', remedy: 'start Docker' });
 */
export class MissingDependency extends Skip {
  override readonly name = 'MissingDependency';

  constructor(dependency: string, details: SkipDetails) {
    super(dependency, details);
  }
}

/**
 * The test was never meant to run here.
 *
 * @example
 * if (host.platform !== 'win32') throw new NotApplicable('only Windows has drive letters');
 */
export class NotApplicable extends Skip {
  override readonly name = 'NotApplicable';

  constructor(reason: string) {
    super(undefined, { evidence: reason });
  }
}

/**
 * The test ran and met a known bug. `failsWith` and `mayFailWith` throw it, with the error as its `cause`.
 *
 * @example
 * throw new ExpectedFailure('EPERM from rename', { cause: error });
 */
export class ExpectedFailure extends Skip {
  override readonly name = 'ExpectedFailure';

  constructor(reason: string, options?: ErrorOptions) {
    super(undefined, { evidence: reason }, options);
  }
}
