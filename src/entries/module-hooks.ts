// Loaded by path, with `module.register`, on Node versions that lack `module.registerHooks`.
export { resolve } from '../intercept/module-hooks.js';
