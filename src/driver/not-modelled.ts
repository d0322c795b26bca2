/**
 * Thrown for what a host does not model, so that it neither succeeds silently nor passes for a filesystem's error.
 *
 * @example
 * expect(() => fake.fs.openSync('a', O_DIRECT)).toThrow(NotModelledError);
 */
export class NotModelledError extends Error {
  override readonly name = 'NotModelledError';
  readonly code = 'ERR_EVERYFS_NOT_MODELLED';
  readonly call: string;

  constructor(call: string, what: string) {
    super(`${call}: everyfs does not model ${what}`);
    this.call = call;
  }
}
