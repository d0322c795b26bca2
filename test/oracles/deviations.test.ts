import fs from 'node:fs';
import { expect, test } from 'vitest';
import { oracle as exfatFuse } from './differential/exfat-fuse.js';
import { oracle as wine } from './differential/wine.js';

test('the docs list every deviation of an oracle, with its source', () => {
  const docs = fs
    .readFileSync(new URL('../../docs/fidelity.md', import.meta.url), 'utf8')
    .replaceAll(/ +/g, ' ')
    .replaceAll('\\_', '_');
  const deviations = [...wine.deviations, ...exfatFuse.deviations].filter(
    ({ name }) => !name.startsWith('not modelled'),
  );
  expect(deviations.filter(({ name, source }) => !docs.includes(`| ${name} | ${source} |`))).toEqual([]);
});
