import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** The built file of an entry that is started by path. Built or not, this module is two folders below the package. */
export function entryPath(name: 'cli' | 'helper-thread' | 'preload' | 'module-hooks' | 'vitest-setup'): string {
  return path.join(fileURLToPath(import.meta.url), '../../../dist/esm', `${name}.js`);
}
