import { checkOptions } from '../support/arguments.js';
import { expectLink, isJunction } from './existing-links.js';
import { link, type LinkOptions, type LinkResult } from './link.js';
import type { HostOption } from './locate.js';

/**
 * Junctions and nothing else: `create` fails where there are none, and `delete` and `target` refuse any other entry.
 *
 * @example
 * junction.create('releases\\v1', 'current', { host });
 * junction.target('current', { host }); // 'C:\\Users\\user\\project\\releases\\v1'
 * junction.delete('current', { host });
 */
export const junction = {
  create(target: string, path: string, options: Pick<LinkOptions, 'host' | 'overwrite'> = {}): LinkResult {
    checkOptions(options, ['host', 'overwrite'], 'junction.create');
    return link(target, path, { ...options, kind: 'junction' });
  },
  delete(path: string, options: HostOption = {}): void {
    expectLink('junction.delete', path, options, 'junction').remove();
  },
  exists(path: string, options: HostOption = {}): boolean {
    return isJunction(path, options);
  },
  target(path: string, options: HostOption = {}): string {
    return expectLink('junction.target', path, options, 'junction').link.target!;
  },
};
