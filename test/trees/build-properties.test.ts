import { buildTree, diffTrees, entry, planTree, snapshotTree, type TreeSpec } from 'everyfs';
import * as fc from 'fast-check';
import { matchTree } from '../../src/trees/match-tree.js';
import { emptyFolderOn, testEveryHost } from '../links/support.js';

const name = fc.constantFrom('a', 'A', 'b', 'c');
const text = fc.constantFrom('1', '2', '3');

/** Links lead into `store`, which is made of real files and folders, or nowhere. */
const link = (up: string) =>
  fc
    .tuple(
      fc.constantFrom('a', 'b', 'c', 'a/b', 'a/a'),
      fc.constantFrom('auto', 'auto', 'hardlink', 'copy', 'cygwin', 'junction', 'dir-symlink'),
    )
    .map(([target, kind]) => entry.link(`${up}store/${target}`, { kind }));
const folder = (...values: fc.Arbitrary<any>[]) => fc.dictionary(name, fc.oneof(...values), { maxKeys: 2 });
const spec: fc.Arbitrary<TreeSpec> = fc.record({
  store: fc.record({ a: fc.oneof(text, folder(text)), b: text }),
  out: folder(text, link('../'), link('../'), folder(text, link('../../'))),
});

function textsIn(tree: any): string[] {
  if (typeof tree === 'string') return [tree];
  return tree.isEntry ? [] : Object.values(tree).flatMap(textsIn);
}

testEveryHost(
  'a build ends as its preview says and loses nothing, or changes nothing',
  async ({ host: base, expect }) => {
    let built = 0;
    const builds = fc.array(fc.tuple(spec, fc.constantFrom('move', 'move', 'fail')), { minLength: 2, maxLength: 3 });
    const property = fc.property(builds, (sequence) => {
      const host = emptyFolderOn(base);
      for (const [tree, onConflict] of sequence) {
        const before = snapshotTree(host);
        const plan = planTree(host, tree, { onConflict });
        const preview = plan.conflicts.length === 0 ? plan.preview() : undefined;
        try {
          plan.apply();
        } catch (error) {
          expect(String(error)).toMatch(/^Error: E[A-Z]+: cannot (build|link|make)/);
          expect(diffTrees(before, snapshotTree(host))).toEqual([]);
          continue;
        }
        built++;
        const { pass, expected, actual } = matchTree(host, preview);
        expect([pass, actual]).toEqual([true, expected]);
        const kept = textsIn(snapshotTree(host));
        for (const each of textsIn(before)) expect(kept.splice(kept.indexOf(each), 1)).toEqual([each]);
        expect(buildTree(host, tree).steps).toEqual([]);
      }
    });
    await fc.assert(property, { seed: 2, numRuns: Number(process.env.EVERYFS_MODEL_RUNS ?? 40) });
    expect(built).toBeGreaterThan(10);
  },
);
