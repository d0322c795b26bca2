export { type CygwinLinkOptions, decodeCygwinLink, decodeCygwinShortcut, encodeCygwinLink } from '../win32/cygwin.js';
export { loadWin32 } from '../win32/kernel32.js';
export * from '../win32/reparse-point.js';
export { Win32Code, Win32Error } from '../win32/win32-error.js';
export { FileAttribute, VolumeFlag, type Win32 } from '../win32/win32.js';
