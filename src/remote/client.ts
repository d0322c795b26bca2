import type { WatchListener } from '../driver/driver.js';
import { encodeFrame, type Frame, FrameReader } from './frames.js';
import type { BlockingConnection, Connect } from './medium.js';
import { type CallName, fromFailure, type Reply, toRequest } from './protocol.js';

/** Makes requests, one at a time, and blocks until each is answered or the server is gone. */
export class Client {
  readonly watchers: Map<number, WatchListener> = new Map();
  readonly #connection: BlockingConnection;
  readonly #reader = new FrameReader();
  readonly #replies: Frame[] = [];
  #lostBecause: string | undefined;

  constructor(connect: Connect) {
    this.#connection = connect({
      receive: (bytes) => this.#receive(bytes),
      closed: (reason) => (this.#lostBecause ??= reason ?? 'the process that owns it has ended'),
    });
  }

  get isLost(): boolean {
    return this.#lostBecause !== undefined;
  }

  request(call: CallName, args: unknown[], bytes?: Uint8Array): { result: unknown; bytes: Uint8Array } {
    if (!this.isLost) {
      this.#connection.send(encodeFrame(toRequest(call, args), bytes));
      this.#connection.waitUntil(() => this.#replies.length > 0 || this.isLost);
    }
    const frame = this.#replies.shift();
    if (!frame) {
      const message = `${call}: the everyfs host that this process uses is out of reach: ${this.#lostBecause}`;
      throw Object.assign(new Error(message), { code: 'ERR_EVERYFS_DISCONNECTED' });
    }
    const reply = frame.message as Reply;
    if ('failure' in reply) throw fromFailure(reply.failure);
    return { result: (reply as { result?: unknown }).result, bytes: frame.bytes };
  }

  close(): void {
    this.#lostBecause ??= 'the connection was closed';
    this.#connection.close();
  }

  #receive(bytes: Uint8Array): void {
    try {
      for (const frame of this.#reader.read(bytes)) {
        const reply = frame.message as Reply;
        if ('watcher' in reply) this.watchers.get(reply.watcher)?.(reply.event, reply.name, reply.cause);
        else if ('dropped' in reply) this.#lostBecause ??= `its owner dropped this process for ${reply.dropped}`;
        else this.#replies.push(frame);
      }
    } catch (error) {
      this.#lostBecause ??= (error as Error).message;
      this.close();
    }
  }
}
