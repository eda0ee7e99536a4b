export { type CreateTreeOptions, createTree, type TreeResult } from './create.js';
export { addToTree, removeFromTree, takeDownTree } from './edit.js';
export { findTree, listTrees, type Tree, type TreeOptions } from './find.js';
export { openTree } from './open.js';
export { refreshTree } from './refresh.js';
export { saveTree } from './save.js';
export { type TreeStatus, treeStatus } from './status.js';
