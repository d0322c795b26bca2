import type { Driver } from '../driver/driver.js';

/** What the system keeps for each process. */
export interface ProcessView {
  driver: Driver;
  /** Throws an `Errno`. */
  chdir(path: string): void;
  /** Returns the mask as it was. */
  umask(mask?: number): number;
  /** Unknown for a host that is no fake. */
  user: { uid: number; gid: number; groups: readonly number[] } | undefined;
  close(): void;
}

/** A filesystem that clients may use. */
export interface Served {
  driver: Driver;
  /** A view for one client. Without one, the client's relative paths are resolved for it. */
  openView(): ProcessView | undefined;
}

/** All that a client needs to reach one served filesystem. */
export interface ServerAddress {
  address: string;
  /** A secret, which names that filesystem and no other. */
  token: string;
  /** An empty real folder: the real cwd of children whose cwd is only on the host. */
  emptyFolder: string;
}
