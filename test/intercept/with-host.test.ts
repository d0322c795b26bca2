import 'everyfs/register';
import fs from 'node:fs';
import { createTempHost, hostFrom, withHost } from 'everyfs';
import { memfs } from 'memfs';
import { expect, test } from 'vitest';

test('routes to a look-alike, while a real host stays real', async () => {
  const host = hostFrom(memfs().fs, { root: '/project' });
  await withHost(host, async () => {
    fs.writeFileSync('/project/a.txt', 'in memory');
    const real = await createTempHost();
    real.fs.writeFileSync(`${real.root}/b.txt`, 'on disk');
    expect(real.fs.readdirSync(real.root)).toEqual(['b.txt']);
    expect(fs.existsSync(real.root)).toBe(false);
    await real[Symbol.asyncDispose]();
  });
  expect(host.fs.readFileSync('/project/a.txt', 'utf8')).toBe('in memory');
  expect(fs.existsSync('/project/a.txt')).toBe(false);
});
