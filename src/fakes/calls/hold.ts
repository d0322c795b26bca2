import { rejectValue } from '../../support/arguments.js';
import type { Caller } from '../caller.js';
import { find } from '../lookup.js';
import { DELETE, READ, WRITE } from '../tree/handles.js';
import { subjectAt } from './metadata.js';
import { requireSharing } from './remove.js';

const SHARE_BITS = new Map<unknown, number>([
  ['read', READ],
  ['write', WRITE],
  ['delete', DELETE],
]);

/** Opens a file for reading as another program would, and returns what closes it. */
export function hold(caller: Caller, path: string, shared: readonly string[]): () => void {
  if (!Array.isArray(shared) || !shared.every((right) => SHARE_BITS.has(right))) {
    rejectValue('share', `a list from 'read', 'write' and 'delete'`, shared);
  }
  const share = shared.reduce((bits: number, right) => bits | SHARE_BITS.get(right)!, 0);
  const { node, folder, name } = subjectAt(find(caller, path, 'follow'));
  requireSharing(caller, node, READ, share);
  const handle = { id: node.id, folder, name, access: READ, share };
  caller.tree.handles.add(handle);
  let isHeld = true;
  return () => {
    if (isHeld) caller.tree.release(handle);
    isHeld = false;
  };
}
