import { entryPath } from '../remote/entry-path.js';
import type { ServerAddress } from '../remote/served.js';

/** The name of the environment variable, and of a worker's environment data, that holds a ticket. */
export const TICKET_NAME = 'EVERYFS_HOST';
export const TICKET_VERSION = 1;

/** What a child is told of the host that it is to run on. */
export interface Ticket {
  version: number;
  server: ServerAddress;
  name: string;
  platform: NodeJS.Platform;
  root: string;
  folders: { temp: string; home: string };
  /** The real folders that hold the project. */
  project: readonly string[];
  cwd: string;
  /** The real cwd that goes with `cwd`. A shell may move on from it before Node starts. */
  machineCwd: string;
  umask?: number | undefined;
}

type Environment = Record<string, string | undefined>;

const preloadOption = (): string => `--require "${entryPath('preload').replaceAll(/["\\]/g, '\\$&')}"`;

/** `env`, so that any Node started with it loads the preload before all else. */
export function withPreload(env: Environment): Environment {
  const others = env.NODE_OPTIONS?.replace(preloadOption(), '').trim();
  return { ...env, NODE_OPTIONS: others ? `${preloadOption()} ${others}` : preloadOption() };
}

export function withTicket(env: Environment, ticket: Ticket): Environment {
  return { ...withPreload(env), [TICKET_NAME]: JSON.stringify(ticket) };
}

export function parseTicket(text: string): Ticket {
  let ticket: Partial<Ticket> | null = null;
  try {
    ticket = JSON.parse(text) as Partial<Ticket> | null;
  } catch {
    // Reported below, as any other text that is not a ticket.
  }
  if (ticket?.version === TICKET_VERSION) return ticket as Ticket;
  throw new Error(
    `${TICKET_NAME} was not written by this version of everyfs. Unset it, or use one version throughout.`,
  );
}
