import { removeBlock, writeBlock } from '../files/blocks.js';
import { hashOf } from '../files/text.js';
import type { Claims } from './claims.js';

/** Git and ripgrep cannot read an ignore file in UTF-16. */
const writeOptions = (file: string): { plainUtf8: boolean } => ({ plainUtf8: !file.endsWith('.md') });

/** Writes a marked block. A missing file starts as `scaffold`, which is then the user's to edit. */
export function claimBlock({ draft, previous, next }: Claims, file: string, id: string, body: string, scaffold = ''): void {
  if (draft.exists(file) || !draft.obstacle(file)) next.blocks[file] = [...(next.blocks[file] ?? []), id];
  const made = previous.scaffolds[file] ?? (scaffold && !draft.exists(file) ? hashOf(scaffold.trim()) : undefined);
  if (made) next.scaffolds[file] = made;
  draft.writeText(file, writeBlock(draft.readText(file) ?? scaffold, file, id, body), writeOptions(file));
}

/** Removes a block, and its file when nothing in that is the user's. */
export function releaseBlock({ draft, previous }: Claims, file: string, id: string): void {
  const current = draft.readText(file);
  if (current === undefined || draft.kind(file) === 'link') return;
  const rest = removeBlock(current, file, id);
  if (rest.trim() === '' || hashOf(rest.trim()) === previous.scaffolds[file]) draft.delete(file);
  else draft.writeText(file, rest, writeOptions(file));
}
