import fs from 'node:fs';
import path from 'node:path';
import { isInside, relativePath, withLinksResolved } from '../files/disk.js';
import { isWithin, normalizePath } from '../files/paths.js';
import { usageError } from '../support/errors.js';
import type { Registry, Repo } from '../workspace/registry.js';
import type { Workspace } from '../workspace/workspace.js';

/** The innermost repo that holds a path from the workspace root. */
export function repoHolding({ repos }: Registry, file: string): Repo | undefined {
  return repos.filter((repo) => isWithin(file, repo.path)).sort((a, b) => b.path.length - a.path.length)[0];
}

/** The path from the root, when only the folder that the user stands in can say what `written` means. */
function typedFromHere(workspace: Workspace, cwd: string, written: string): string | undefined {
  const [root, here] = [withLinksResolved(workspace.root), withLinksResolved(path.resolve(cwd))];
  const target = path.resolve(here, written);
  const isTop = here === root || workspace.repos.some((repo) => repo.path === relativePath(root, here));
  const isAnchored = path.isAbsolute(written) || normalizePath(written).split('/')[0] === '..';
  if (!isAnchored && (isTop || !isInside(root, here) || !fs.existsSync(target))) return undefined;
  const inside = [target, withLinksResolved(target)].find((spelled) => isInside(root, spelled));
  if (inside) return relativePath(root, inside);
  throw usageError('usage', `${written} is outside the workspace.`, 'Give a path in one of its repos.');
}

/**
 * Gives the paths that a user typed as each repo should read them, or undefined when none is for that repo. One that
 * leads into a repo is for that repo, and a folder of repos for those. Any other is taken in every repo.
 */
export function pathspecsOf(
  workspace: Workspace,
  { cwd = workspace.root, paths = [] }: { cwd?: string; paths?: readonly string[] },
): (repo: Repo) => string[] | undefined {
  const readers = paths.map((written): ((repo: Repo) => string | undefined) => {
    const typed = typedFromHere(workspace, cwd, written);
    const place = typed ?? normalizePath(written);
    const owner = repoHolding(workspace, place);
    if (owner) return (repo) => (repo.path === owner.path ? place.slice(owner.path.length + 1) || '.' : undefined);
    if (place === '') return () => '.';
    if (typed === undefined && !workspace.repos.some((repo) => isWithin(repo.path, place))) return () => written;
    return (repo) => (isWithin(repo.path, place) ? '.' : undefined);
  });
  return (repo) => {
    const mine = readers.flatMap((read) => read(repo) ?? []);
    return mine.length === 0 && paths.length > 0 ? undefined : mine;
  };
}
