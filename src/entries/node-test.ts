export type { HostChoice, HostFactory } from '../runners/host-choices.js';
export { type HostContext, type HostTest, test } from '../runners/node-test.js';
