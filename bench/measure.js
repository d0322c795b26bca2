// One measurement of one subject, in a process of its own. Prints the result as JSON.
import assert from 'node:assert/strict';
import { SUBJECTS } from './subjects.js';
import { fill, WORKLOADS } from './workloads.js';

const BUDGET_MS = 800;

const [kind, subject, ...sizes] = process.argv.slice(2);

async function time(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function median(action) {
  const times = [];
  const deadline = performance.now() + BUDGET_MS;
  while (times.length < 2 || performance.now() < deadline) times.push(await time(action));
  // The first half is the warm-up.
  const timed = times.slice(times.length >> 1).sort((a, b) => a - b);
  return timed[(timed.length - 1) >> 1];
}

function memoryInUse() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const MEASURES = {
  async startup() {
    let disk;
    const ms = await time(async () => {
      disk = (await SUBJECTS[subject]())();
      disk.fs.writeFileSync(`${disk.root}${disk.sep}a`, 'a');
    });
    assert.equal(disk.fs.readFileSync(`${disk.root}${disk.sep}a`, 'utf8'), 'a');
    disk.close?.();
    return { ms };
  },

  async tree() {
    const [count, perFolder] = sizes.map(Number);
    const disk = (await SUBJECTS[subject]())();
    const { fs, root, sep } = disk;
    const before = memoryInUse();
    const ms = await time(() => fill(disk, count, perFolder));
    const bytes = memoryInUse() - before;
    const path = `${root}${sep}folder-0${sep}new.txt`;
    const forkMs = disk.fork && (await median(() => disk.fork().fs.writeFileSync(path, 'new')));
    assert.equal(fs.readdirSync(`${root}${sep}folder-0`).length, perFolder);
    disk.close?.();
    return { ms, bytes, forkMs };
  },

  async workload() {
    const create = await SUBJECTS[subject]();
    return { ms: await median(() => WORKLOADS[kind].run(create)) };
  },
};

try {
  console.log(JSON.stringify(await (MEASURES[kind] ?? MEASURES.workload)()));
} catch (error) {
  console.log(JSON.stringify({ failure: String(error.message).split('\n')[0].slice(0, 100) }));
}
