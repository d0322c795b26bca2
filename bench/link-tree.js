// Does linkTree grow in step with the tree? Run `npm run build`, then `node bench/link-tree.js [profile or real...]`.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { buildTree, createFake, createTempHost } from 'everyfs';
import { linkTree, planLinkTree } from 'everyfs/links';

const SIZES = [10_000, 100_000];
const ROUNDS = 3;

function heapInUse() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** Processor time, which other work on the machine disturbs less than the clock. */
function millisecondsOf(action) {
  const start = process.cpuUsage();
  action();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

async function measure(name, files) {
  const host = name === 'real' ? await createTempHost() : createFake(name);
  const at = (path) => host.path.join(host.root, path);
  const paths = Array.from({ length: files }, (_, index) => `d${Math.floor(index / 100)}/f${index}`);
  buildTree(host, Object.fromEntries(paths.map((path) => [path, path])), { dir: 'store' });
  // Compiled code for every size, or the small one would look slow and flatter the ratio.
  for (let round = 0; round < 60; round++) linkTree(at('store/d0'), at(`warm/${round >> 1}`), { host });

  const before = heapInUse();
  let plan, result;
  const first = millisecondsOf(() => (result = (plan = planLinkTree(at('store'), at('out'), { host })).apply()));
  const megabytes = (heapInUse() - before) / 1e6;
  const second = millisecondsOf(() => assert.deepEqual(linkTree(at('store'), at('out'), { host }).steps, []));

  assert.equal(result.steps.length, 1 + files / 100 + files);
  assert.equal(plan.steps.length, result.steps.length);
  assert.equal(host.fs.readFileSync(at(`out/${paths.at(-1)}`), 'utf8'), paths.at(-1));
  await host[Symbol.asyncDispose]?.();
  return { 'first run, ms': first, 'second run, ms': second, 'heap, MB': megabytes };
}

function bestInNewProcesses(name, files) {
  const args = ['--expose-gc', import.meta.filename, '--measure', name, String(files)];
  const rounds = Array.from({ length: ROUNDS }, () => JSON.parse(execFileSync(process.execPath, args)));
  return Object.keys(rounds[0]).map((figure) => [figure, Math.min(...rounds.map((round) => round[figure]))]);
}

const args = process.argv.slice(2);
if (args[0] === '--measure') {
  console.log(JSON.stringify(await measure(args[1], Number(args[2]))));
} else {
  console.log('| host | figure | 10,000 files | 100,000 files | ratio |\n| --- | --- | --- | --- | --- |');
  for (const name of args.length > 0 ? args : ['linux', 'windows', 'real']) {
    const [small, large] = SIZES.map((files) => bestInNewProcesses(name, files));
    for (const [index, [figure, few]] of small.entries()) {
      const many = large[index][1];
      console.log(`| ${name} | ${figure} | ${few.toFixed(1)} | ${many.toFixed(1)} | ${(many / few).toFixed(1)} |`);
    }
  }
}
