import { CommandError } from './command.js';

export const FORMAT_OPTIONS = { json: { type: 'boolean' }, markdown: { type: 'boolean' } } as const;

export type Format = 'text' | 'json' | 'markdown';

export function formatOf({ json, markdown }: { json?: boolean; markdown?: boolean }): Format {
  if (json && markdown) throw new CommandError('Choose one of --json and --markdown');
  if (json) return 'json';
  return markdown ? 'markdown' : 'text';
}
