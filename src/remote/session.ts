import { emulateView } from './emulated-view.js';
import { encodeFrame, type Frame, FrameReader, ProtocolError } from './frames.js';
import type { Receiver, Sender } from './medium.js';
import { parseRequest, type Reply, toFailure, type Welcome } from './protocol.js';
import { RequestHandler } from './request-handler.js';
import type { Served } from './served.js';

/** Joins the layers for one client: its bytes become frames, and its frames requests. */
export function openSession(sender: Sender, findServed: (token: string) => Served | undefined): Receiver {
  const reader = new FrameReader();
  let handler: RequestHandler | undefined;
  let isOpen = true;

  const send = (reply: Reply, bytes?: Uint8Array): void => sender.send(encodeFrame(reply, bytes));

  function welcome(served: Served | undefined): Welcome {
    if (!served) throw new ProtocolError('no token of a host that is served here');
    const view = served.openView() ?? emulateView(served.driver);
    handler = new RequestHandler(view, send);
    return { hasWin32: view.driver.win32 !== undefined, cwd: view.driver.cwd(), user: view.user };
  }

  function answer({ message, bytes }: Frame): void {
    const request = parseRequest(message);
    if (!handler)
      return send({ result: welcome(request.call === 'hello' ? findServed(request.args[0] as string) : undefined) });
    try {
      const answered = handler.handle(request, bytes);
      send({ result: answered.result }, answered.bytes);
    } catch (error) {
      if (error instanceof ProtocolError) throw error;
      send({ failure: toFailure(error) });
    }
  }

  function closed(): void {
    if (isOpen) handler?.close();
    isOpen = false;
  }

  return {
    closed,
    receive(bytes) {
      if (!isOpen) return;
      try {
        for (const frame of reader.read(bytes)) answer(frame);
      } catch (error) {
        closed();
        send({ dropped: error instanceof Error ? error.message : JSON.stringify(error) });
        sender.close();
      }
    },
  };
}
