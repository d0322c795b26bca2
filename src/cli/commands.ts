import type { Command } from './command.js';

interface Listing {
  summary: string;
  /** A command is loaded only when it runs, since some need optional packages. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: Record<string, Listing> = {};
