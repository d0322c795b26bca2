import { randomUUID } from 'node:crypto';
import { onRealDisk } from '../driver/real-fs.js';
import { createMeetingPlace, type MeetingPlace } from './meeting-place.js';
import { listenInThread, type ThreadListener } from './port-medium.js';
import type { Served, ServerAddress } from './served.js';
import { openSession } from './session.js';

const hosts = new Map<string, Served>();
let server: { place: MeetingPlace; listener: ThreadListener } | undefined;

function start(): NonNullable<typeof server> {
  const place = createMeetingPlace();
  process.once('exit', place.remove);
  return {
    place,
    listener: listenInThread(place.address, (sender) => openSession(sender, (token) => hosts.get(token))),
  };
}

/** Serves a filesystem for as long as this thread lives, without keeping it alive. */
export function serve(served: Served): ServerAddress {
  const { address, emptyFolder } = (server ??= onRealDisk(start)).place;
  const token = randomUUID();
  hosts.set(token, served);
  return { address, token, emptyFolder };
}

/** This thread's listener, if it serves anything. */
export function runningListener(): ThreadListener | undefined {
  return server?.listener;
}
