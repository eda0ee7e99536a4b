import type { StatusNotes } from '../clones/extensions.js';
import { currentTree } from '../workspace/tree-record.js';

const statusNotes: StatusNotes = async ({ root }) => {
  const tree = currentTree(root);
  return tree ? [`This is the tree ${tree.name}, on the branch ${tree.branch}.`] : [];
};

export default statusNotes;
