export { everyfs, type EveryfsPluginOptions } from '../runners/vitest-plugin.js';
