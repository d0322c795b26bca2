// One property, run on this machine's disk and on every profile.
import { buildTree, snapshotTree } from 'everyfs';
import { link, removeLink } from 'everyfs/links';
import { test } from 'everyfs/vitest';
import * as fc from 'fast-check';

const name = fc.stringMatching(/^[a-zA-Z][\w é-]{3,8}\d$/);
const file = fc.string();
const folder = fc.dictionary(fc.constantFrom('a.txt', 'lib/b.txt'), file);

test.eachHost('a link shows its target, is made once, and is removed without harm', async ({ host, expect }) => {
  const { fs, path } = host;
  const read = (at: string) =>
    fs.statSync(at).isFile() ? fs.readFileSync(at, 'utf8') : snapshotTree(host, { dir: at });

  const property = fc.property(name, name, fc.oneof(file, folder), (targetName, linkName, data) => {
    const dir = fs.mkdtempSync(path.join(host.root, 'run-'));
    buildTree(host, { store: { [targetName]: data }, out: {} }, { dir });
    const before = snapshotTree(host, { dir });
    const [target, at] = [`../store/${targetName}`, path.join(dir, 'out', linkName)];
    // exFAT has no links of any kind, so there the last resort is taken.
    const makeLink = () => link(target, at, { fallback: ['junction', 'hardlink', 'copy'] });

    const { kind } = makeLink();
    expect(read(at)).toEqual(read(path.join(dir, 'store', targetName)));
    expect(makeLink()).toMatchObject({ kind, action: 'unchanged' });

    if (kind === 'copy') fs.rmSync(at, { recursive: true });
    else removeLink(at);
    expect(snapshotTree(host, { dir })).toEqual(before);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});
