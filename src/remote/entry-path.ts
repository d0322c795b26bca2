import path from 'node:path';
import { fileURLToPath } from 'node:url';

// Built or not, this module is two folders below the package.
const BUILT_FOLDER = path.join(fileURLToPath(import.meta.url), '../../../dist/esm');

/** The built file of an entry that is started by path. */
export function entryPath(name: 'cli' | 'helper-thread' | 'preload' | 'module-hooks' | 'vitest-setup'): string {
  return path.join(BUILT_FOLDER, `${name}.js`);
}
