export { withHost } from './with-host.js';
