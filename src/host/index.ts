export type { Host } from './host.js';
export { hostFrom, type HostFromOptions } from './host-from.js';
export { createTempHost, type TempHostOptions } from './temp-host.js';
