import type fs from 'node:fs';
import type { Driver } from '../driver/driver.js';
import { NotModelledError } from '../driver/not-modelled.js';

/** All of node:fs over a Driver. */
export function createNodeFs(driver: Driver): typeof fs {
  throw new NotModelledError('createNodeFs', `node:fs over a ${driver.platform} driver yet`);
}
