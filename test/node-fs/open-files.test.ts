import { once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createFake } from 'everyfs';
import { expect, test } from 'vitest';
import { call, describeValue, expectSame, FORMS, real, settled, useScratchFolder } from './twins.js';

useScratchFolder();

const TREE = { f: 'one\ntwo\r\nthree', 'd/e/g': '', 'd/h': '' };
const BIG = 'é0123456789'.repeat(60_000);

async function all(items: AsyncIterable<unknown>) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

/** A stream's events in order, up to `close`. */
function eventsOf(stream: any) {
  const events: unknown[] = [];
  for (const name of ['open', 'ready', 'end', 'finish', 'error']) {
    stream.on(name, (error: unknown) => events.push(name === 'error' ? error : name));
  }
  return new Promise((resolve) =>
    stream.on('close', () => resolve([events, stream.path, stream.bytesRead, stream.bytesWritten])),
  );
}

const SCENARIOS: Record<string, (fs: any) => Promise<unknown>> = {
  async 'a handle moves through its file'({ promises }) {
    const handle = await promises.open('f', 'r+');
    const results = [await handle.read(Buffer.alloc(2)), await handle.write('E'), await handle.read({ length: 2 })];
    results.push(await handle.appendFile('X'), await handle.readFile('utf8'), await handle.read());
    await promises.writeFile(handle, 'end');
    return [results, await promises.readFile(handle), await handle.close(), handle.fd];
  },
  async 'a handle closes after its calls, and refuses those that come later'({ promises }) {
    const handle = await promises.open('f', 'r+');
    const { close } = handle;
    let closes = 0;
    handle.on('close', () => closes++);
    const during = await Promise.all([handle.write('AB'), close(), close(), handle.fd > 0]);
    const methods = [
      'read',
      'readFile',
      'write',
      'appendFile',
      'stat',
      'sync',
      'datasync',
      'truncate',
      'chmod',
      'utimes',
      'writev',
    ];
    return [during, closes, await Promise.all(methods.map((name) => settled(handle[name]())))];
  },
  async "a handle's streams close it"({ promises }) {
    const [reader, writer, liner] = [await promises.open('f'), await promises.open('g', 'w'), await promises.open('f')];
    const streams = [reader.createReadStream({ start: 1, end: 5, highWaterMark: 2 }), writer.createWriteStream()];
    const events = Promise.all(streams.map(eventsOf));
    await pipeline(streams);
    return [await events, reader.fd, writer.fd, await all(liner.readLines()), await liner.close()];
  },
  async 'closing a handle ends its stream'(fs) {
    const handle = await fs.promises.open('f');
    const events = eventsOf(fs.createReadStream(null, { fd: handle }));
    return [await handle.close(), await events];
  },
  async 'a handle gives one web stream'({ promises }) {
    const results = [];
    for (const options of [undefined, { type: 'bytes' }]) {
      const handle = await promises.open('f');
      const chunks = await all(handle.readableWebStream(options));
      results.push(chunks.map((chunk: any) => [chunk.constructor.name, chunk.byteLength]));
      results.push(await settled((async () => handle.readableWebStream())()), await handle.close());
    }
    return results;
  },
  async 'streams by path'(fs) {
    const streams = [
      fs.createReadStream('f').resume(),
      fs.ReadStream('missing').resume(),
      fs.createWriteStream('g', { flush: true, mode: 0o600 }).end('text'),
      fs.createWriteStream('f', { flags: 'wx' }).end('text'),
      new fs.WriteStream('d/h', { flags: 'r+', start: 2 }).end('6869', 'hex'),
    ];
    return Promise.all(streams.map(eventsOf));
  },
  async 'a stream of many chunks'(fs) {
    await pipeline(Readable.from(BIG.match(/.{1,999}/g)!), fs.createWriteStream('big'));
    const text = (await fs.createReadStream('big', 'utf8').toArray()).join('');
    return [text, fs.readFileSync('big', 'utf8'), await fs.promises.readFile('big', 'utf8')].map(
      (read) => read === BIG,
    );
  },
  async 'writeFile from iterables'({ promises }) {
    let isStopped = false;
    function* badChunks() {
      try {
        yield* ['kept', 5, 'lost'];
      } finally {
        isStopped = true;
      }
    }
    await promises.writeFile('a', Readable.from(['61', Buffer.from('b')]), 'hex');
    return [await settled(promises.writeFile('b', badChunks())), isStopped];
  },
  async 'aborted calls'(fs) {
    const results = [];
    for (const form of FORMS) {
      results.push(await call(fs, form, 'readFile', 'f', { signal: AbortSignal.abort() }));
      results.push(await call(fs, form, 'writeFile', form, 'x', { signal: AbortSignal.abort() }));
      results.push(await call(fs, form, 'stat', 'f', { signal: AbortSignal.abort() }));
      for (const args of [
        ['readFile', 'f'],
        ['writeFile', `late-${form}`, 'x'],
      ] as [string, string][]) {
        const controller = new AbortController();
        const outcome = call(fs, form, ...args, { signal: controller.signal });
        controller.abort();
        results.push(await outcome);
      }
    }
    return results;
  },
  async 'readFile and writeFile on a descriptor of the wrong kind'(fs) {
    const [readOnly, writeOnly] = [fs.openSync('f', 'r'), fs.openSync('f', 'a')];
    const results = [];
    for (const form of ['sync', 'callback'] as const) {
      results.push(await call(fs, form, 'readFile', writeOnly), await call(fs, form, 'readv', readOnly, []));
      results.push(await call(fs, form, 'readv', writeOnly, [Buffer.alloc(0)]));
      for (const data of ['', 'x'])
        results.push(
          await call(fs, form, 'writeFile', readOnly, data),
          await call(fs, form, 'writeFile', 'f', data, { flag: 'r' }),
        );
    }
    return [results, fs.closeSync(readOnly), fs.closeSync(writeOnly)];
  },
  async "readFile into the user's buffer"(fs) {
    const buffers = [Buffer.alloc(2), new Uint16Array(20), (size: number) => Buffer.alloc(size + 1), () => 5];
    return Promise.all(FORMS.flatMap((form) => buffers.map((buffer) => call(fs, form, 'readFile', 'f', { buffer }))));
  },
  async promisify(fs) {
    const fd = await promisify(fs.open)('f', 'r+');
    const results = [
      await promisify(fs.exists)('f'),
      await promisify(fs.exists)('no'),
      await promisify(fs.write)(fd, 'x'),
    ];
    for (const name of ['readv', 'writev']) results.push(await promisify(fs[name])(fd, [Buffer.alloc(2)]));
    return [results, await promisify(fs.read)(fd), await promisify(fs.close)(fd)];
  },
  async 'a Dir lists, and is closed by its iterator'(fs) {
    const dir = await fs.promises.opendir('d', { recursive: true });
    fs.writeFileSync('d/after-opening', '');
    const entries = (await all(dir)).sort((a: any, b: any) => a.name.localeCompare(b.name));
    const afterwards = ['read', 'readSync', 'close', 'closeSync'].map((name) => settled((async () => dir[name]())()));
    return [entries, await Promise.all(afterwards)];
  },
  async 'a Dir takes its calls in turn'(fs) {
    const dir = fs.opendirSync('d/e');
    const calls = [dir.read(), promisify(dir.read.bind(dir))(), settled((async () => dir.readSync())()), dir.close()];
    return Promise.all(calls);
  },
  async 'a Blob is readable until its file changes'(fs) {
    const blob = await fs.openAsBlob('f', { type: 'text/plain' });
    const before = [
      blob instanceof Blob,
      blob.size,
      blob.type,
      await blob.slice(4, 7).text(),
      await all(blob.stream()),
    ];
    fs.writeFileSync('f', 'changed');
    const reads = [blob.text(), blob.slice(1).arrayBuffer(), all(blob.stream())];
    const after = await Promise.all(reads.map((read) => read.catch((error: Error) => error.name)));
    return [before, after, await call({ blobSync: fs.openAsBlob }, 'sync', 'blob', 'missing')];
  },
  async 'temporary folders and files'(fs) {
    const results: unknown[] = [fs.mkdtempSync('tmp-', 'buffer')];
    if (fs.mkdtempDisposableSync) {
      const [first, second] = [fs.mkdtempDisposableSync('d/tmp-'), await fs.promises.mkdtempDisposable('d/tmp-')];
      fs.writeFileSync(`${first.path}/f`, '');
      results.push(first, second, first[Symbol.dispose](), await second[Symbol.asyncDispose](), first.remove());
    }
    if (fs.mkstempSync) {
      const [first, second] = [fs.mkstempSync('d/tmp-'), await fs.promises.mkstemp(Buffer.from('d/e/tmp-'))];
      results.push(
        first.path,
        fs.closeSync(first.fd),
        second.path,
        await second.handle.write('x'),
        await second.handle.close(),
      );
      for (const form of FORMS) results.push(await call(fs, form, 'mkstemp', 'missing/tmp-'));
    }
    return results;
  },
};

test.each(Object.keys(SCENARIOS))('as in Node: %s', async (name) => {
  const outcome = await expectSame(name, TREE, async (fs) => describeValue(await SCENARIOS[name](fs)));
  expect(outcome).toBeInstanceOf(Array);
});

test.each(Object.keys(SCENARIOS))('leaves no descriptor open on a fake: %s', async (name) => {
  const fake = createFake('linux', { tree: TREE });
  await SCENARIOS[name](fake.fs);
  expect(() => fake.assertNoOpenFiles()).not.toThrow();
});

test.runIf('Utf8Stream' in real)('a Utf8Stream writes to its host', async () => {
  const { fs } = createFake() as any;
  const stream = new fs.Utf8Stream({ dest: 'logs/app.log', mkdir: true });
  stream.write('hello\n');
  stream.end();
  await once(stream, 'close');
  expect([fs.readFileSync('logs/app.log', 'utf8'), real.existsSync('logs')]).toEqual(['hello\n', false]);
});
