import type { Driver } from '../driver/driver.js';

/** What the system keeps for each process. */
export interface ProcessView {
  driver: Driver;
  /** Throws an `Errno`. */
  chdir(path: string): void;
  /** Returns the mask as it was. */
  umask(mask?: number): number;
  user: { uid: number; gid: number; groups: readonly number[] };
  close(): void;
}

/** A filesystem that clients may use. */
export interface Served {
  driver: Driver;
  /** A view for one client. Without one, the client's relative paths are resolved for it. */
  openView(): ProcessView | undefined;
}
