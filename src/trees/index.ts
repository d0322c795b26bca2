export { buildTree, planTree, type BuildOptions } from './build-tree.js';
export { canonicalPath, canonicalPathInTree, canonicalPaths, canonicalPathsInTree } from './canonical-path.js';
export { diffTrees, type TreeChange } from './diff-trees.js';
export { printTree } from './print-tree.js';
export { loadTree, snapshotTree, type SnapshotOptions } from './snapshot-tree.js';
export { entry, type TreeEntry, type TreePattern, type TreeSpec, type TreeValue } from './spec.js';
export type { TreeConflict, TreeStep } from './steps.js';
export { parseTree, stringifyTree } from './tree-json.js';
export type { TreePlan, TreeResult } from './tree-plan.js';
