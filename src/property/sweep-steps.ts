// One body for synchronous and asynchronous work: a generator yields what may be a promise, and gets its value back.

export type Steps<Result> = Generator<unknown, Result, unknown>;

export type Settled<Result = unknown> =
  { threw: false; result: Result; error?: undefined } | { threw: true; result?: undefined; error: unknown };

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** Stays synchronous until the first promise. */
export function runSteps<Result>(steps: Steps<Result>, first = steps.next()): Result | Promise<Result> {
  let step = first;
  while (!step.done) {
    if (isPromise(step.value)) {
      return Promise.resolve(step.value).then(
        (value) => runSteps(steps, steps.next(value)),
        (error: unknown) => runSteps(steps, steps.throw(error)),
      );
    }
    step = steps.next(step.value);
  }
  return step.value;
}

export function* settle(work: () => unknown): Steps<Settled> {
  try {
    return { threw: false, result: yield work() };
  } catch (error) {
    return { threw: true, error };
  }
}
