import fs from 'node:fs';
import { test } from 'everyfs/vitest';
import { expect } from 'vitest';
import { foldExfatTable, upcase } from '../../src/fakes/profiles/folding.js';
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

/** The up-case table, found through the root folder. A 0xFFFF in it stands before a run of unchanged units. */
function readExfatTable(image) {
  const sectorSize = 2 ** image[108];
  const offsetOf = (cluster) => sectorSize * (image.readUInt32LE(88) + (cluster - 2) * 2 ** image[109]);
  let entry = offsetOf(image.readUInt32LE(96));
  while (image[entry] !== 0x82) entry += 32;
  const table = [];
  for (let at = offsetOf(image.readUInt32LE(entry + 20)); table.length < 65_536; at += 2) {
    const unit = image.readUInt16LE(at);
    if (unit !== 0xffff || table.length === 0xffff) table.push(unit);
    else for (let count = image.readUInt16LE((at += 2)); count > 0; count--) table.push(table.length);
  }
  return table;
}

test('exfat takes two letters for one exactly where a real volume does', async () => {
  const table = await withImage('exfat', (image) => readExfatTable(fs.readFileSync(image)));
  const groupsBy = (keyOf) => {
    const groups = new Map();
    table.forEach((_, unit) => groups.set(keyOf(unit), [...(groups.get(keyOf(unit)) ?? []), unit]));
    return [...groups.values()].filter((group) => group.length > 1);
  };
  expect(groupsBy((unit) => foldExfatTable(String.fromCharCode(unit)))).toEqual(groupsBy((unit) => table[unit]));
});
