export type { HostChoice, HostFactory } from '../runners/host-choices.js';
export { type HostTest, type HostTestOptions, test } from '../runners/jest.js';
