import fs from 'node:fs';

/** node:fs as it was when everyfs loaded, which still reaches the disk once node:fs is routed to a host. */
export const realFs: typeof fs = Object.defineProperties({} as typeof fs, Object.getOwnPropertyDescriptors(fs));
