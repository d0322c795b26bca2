import type { FsCall } from '../calls/call.js';
import type { Scratch } from './scratch.js';

/** Why Node itself cannot be trusted with this call on a real disk, if it cannot. */
export function nodeFault(_scratch: Scratch, _call: FsCall): string | undefined {
  return undefined;
}
