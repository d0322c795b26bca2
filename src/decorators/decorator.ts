import type { PlatformPath } from 'node:path';
import type { Driver } from '../driver/driver.js';
import type { Defer } from '../node-fs/io.js';

/** What a decorator sits on: the host, with the decorators before it applied. */
export interface Layer {
  readonly driver: Driver;
  readonly path: PlatformPath;
  readonly root: string;
}

/**
 * A change to how a host behaves. It keeps no state of its own, so one value can decorate many hosts.
 *
 * @example
 * const usbStick: Decorator[] = [caseInsensitive(), without('symlinks', 'hardlinks')];
 */
export interface Decorator {
  readonly name: string;
  /** A function has a name too: this keeps `readOnly` from passing for `readOnly()`. */
  readonly call?: never;
  /** @internal */
  wrap(inner: Layer): Driver;
  /** @internal The decorated host's root, where that moves. */
  rootOf?(inner: Layer): string;
  /** @internal Decides when each system call of an asynchronous form is made. */
  readonly defer?: Defer;
}
