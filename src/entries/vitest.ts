export type { HostChoice, HostFactory } from '../runners/host-choices.js';
export { type HostTest, test } from '../runners/vitest.js';
