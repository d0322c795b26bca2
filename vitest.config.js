import path from 'node:path';
import { defineConfig } from 'vitest/config';

const entries = path.join(import.meta.dirname, 'src/entries');

export default defineConfig({
  resolve: {
    alias: [
      { find: /^everyfs$/, replacement: path.join(entries, 'index.ts') },
      { find: /^everyfs\/([\w-]+)$/, replacement: path.join(entries, '$1.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts', 'examples/**/*.test.ts'],
    exclude: ['**/fixtures/**', '**/node_modules/**'],
    // Generous, because many tests start processes and CI machines are slow; no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
