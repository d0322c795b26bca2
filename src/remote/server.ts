import { randomUUID } from 'node:crypto';
import { onRealDisk } from '../driver/real-fs.js';
import type { Accept } from './medium.js';
import { createMeetingPlace, type MeetingPlace } from './meeting-place.js';
import { listenInThread, type ThreadListener } from './port-medium.js';
import type { Served, ServerAddress } from './served.js';
import { openSession } from './session.js';
import { listenOnSocket } from './socket-medium.js';

const hosts = new Map<string, Served>();
let server: { place: MeetingPlace; listener: ThreadListener } | undefined;

const accept: Accept = (sender) => openSession(sender, (token) => hosts.get(token));

function openPlace(): MeetingPlace {
  const place = onRealDisk(createMeetingPlace);
  process.once('exit', place.remove);
  return place;
}

function admit(served: Served, { address, emptyFolder }: MeetingPlace): ServerAddress {
  const token = randomUUID();
  hosts.set(token, served);
  return { address, token, emptyFolder };
}

/** Serves a filesystem for as long as this thread lives, without keeping it alive. */
export function serve(served: Served): ServerAddress {
  if (!server) {
    const place = openPlace();
    server = { place, listener: listenInThread(place.address, accept) };
  }
  return admit(served, server.place);
}

/** The same with no helper thread, and so quicker, for a thread that never blocks. */
export async function serveFromEventLoop(served: Served): Promise<ServerAddress> {
  const place = openPlace();
  const listener = await listenOnSocket(place.address, accept);
  listener.on('connection', (socket) => socket.unref()).unref();
  return admit(served, place);
}

/** This thread's listener, if it serves anything. */
export function runningListener(): ThreadListener | undefined {
  return server?.listener;
}
