import type { ReadableByteStreamController } from 'node:stream/web';
import { node } from '../driver/versions.js';
import { checkBoolean, checkObject, checkString, type Options } from './arguments/checks.js';

interface Source {
  read(view: ArrayBufferView): Promise<{ bytesRead: number }>;
  close(): Promise<void>;
  once(event: 'close', listener: () => void): unknown;
}

const CHUNK_SIZE = 16_384;

function checkWebStreamOptions(given: unknown): { isBytes: boolean; autoClose: boolean } {
  if (!node.webStreamIsAlwaysBytes) {
    const { type = '' } = given as Options;
    return { isBytes: checkString(type, 'options.type') === 'bytes', autoClose: false };
  }
  const { type = 'bytes', autoClose = false } = checkObject(given);
  if (type !== 'bytes') {
    process.emitWarning(
      'A non-"bytes" options.type has no effect. A byte-oriented steam is always created.',
      'ExperimentalWarning',
    );
  }
  return { isBytes: true, autoClose: checkBoolean(autoClose, 'options.autoClose') };
}

/** `FileHandle.readableWebStream`. `retain` keeps the handle open until the function that it returns is called. */
export function createWebStream(handle: Source, options: unknown, retain: () => () => void): ReadableStream {
  const { isBytes, autoClose } = checkWebStreamOptions(options);
  const release = retain();
  let isOver = false;

  async function finish(): Promise<void> {
    isOver = true;
    release();
    if (autoClose) await handle.close();
  }

  function end(controller: ReadableByteStreamController): Promise<void> | undefined {
    if (isOver) return undefined;
    controller.close();
    controller.byobRequest?.respond(0);
    return finish();
  }

  async function pull(controller: ReadableByteStreamController): Promise<void> {
    const request = controller.byobRequest as { view: Uint8Array; respond(count: number): void } | null | undefined;
    const view = request?.view ?? new Uint8Array(CHUNK_SIZE);
    const { bytesRead } = await handle.read(view).catch((error: unknown) => {
      isOver = true;
      release();
      throw error;
    });
    if (bytesRead === 0 || isOver) await end(controller);
    else if (request) request.respond(bytesRead);
    else controller.enqueue(view.buffer.slice(0, bytesRead) as never);
  }

  return new ReadableStream({
    ...(isBytes && { type: 'bytes', autoAllocateChunkSize: CHUNK_SIZE }),
    start: (controller: ReadableByteStreamController) => void handle.once('close', () => void end(controller)),
    pull,
    cancel: finish,
  } as object);
}
