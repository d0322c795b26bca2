export { isJunction, isSymlink, linkKind, readLink, removeLink, reparseTag } from '../links/existing-links.js';
export { junction } from '../links/junction.js';
export type { LinkKind } from '../links/kinds.js';
export { link, type LinkOptions, type LinkResult, type SkippedLink } from '../links/link.js';
export { linkTree, planLinkTree, type LinkTreeOptions } from '../trees/link-tree.js';
