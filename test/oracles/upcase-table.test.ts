import { test } from 'everyfs/vitest';
import { expect } from 'vitest';
import { upcase } from '../../src/fakes/profiles/folding.js';
import { runTool, withImage } from './support/index.js';

test('the case table is the $UpCase of a real NTFS volume', async () => {
  const table = await withImage('ntfs', (image) => runTool('ntfscat', image, '$UpCase'));
  expect(table).toHaveLength(2 * 65_536);
  const different = [];
  for (let unit = 0; unit < 65_536; unit++) {
    if (upcase(String.fromCharCode(unit)) !== String.fromCharCode(table.readUInt16LE(2 * unit))) different.push(unit);
  }
  expect(different).toEqual([]);
});
