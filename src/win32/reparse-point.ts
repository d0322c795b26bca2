export { decodeReparsePoint, type ReparsePoint } from './decode-reparse-point.js';
export { encodeReparsePoint, type ReparsePointInput } from './encode-reparse-point.js';
export { ReparseDataError, ReparseTag } from './reparse-layout.js';
