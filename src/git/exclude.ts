import path from 'node:path';
import { readBlock, removeBlock, writeBlock } from '../files/blocks.js';
import { relativePath } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { hashOf } from '../files/text.js';
import { findGitDirs } from './git-dir.js';

/** One marked block in a checkout's info/exclude. */
export interface ExcludeBlock {
  read(): string[];
  write(patterns: readonly string[]): void;
}

/** Ends the ids of a linked worktree's blocks. `name` is its folder in .git/worktrees. */
export const worktreeMark = (name: string): string => hashOf(name).slice(0, 8);

/** `checkout` is a path from the draft's root. Undefined when it is not a git checkout. */
export function excludeBlock(draft: Draft, checkout: string, name: string): ExcludeBlock | undefined {
  const dirs = findGitDirs(path.join(draft.root, checkout));
  if (!dirs) return undefined;
  const file = relativePath(draft.root, path.join(dirs.common, 'info/exclude'));
  // Linked worktrees share the file, and each has a list of its own.
  const id = dirs.own === dirs.common ? name : `${name}-${worktreeMark(path.basename(dirs.own))}`;
  return {
    read: () =>
      draft
        .attempt(file, () => readBlock(draft.readText(file) ?? '', file, id))
        ?.split('\n')
        .filter(Boolean) ?? [],
    write(patterns: readonly string[]): void {
      draft.attempt(file, () => {
        const text = draft.readText(file) ?? '';
        const edited = patterns.length > 0 ? writeBlock(text, file, id, patterns.join('\n')) : removeBlock(text, file, id);
        if (edited !== text) draft.writeText(file, edited, { local: true, plainUtf8: true });
      });
    },
  };
}
