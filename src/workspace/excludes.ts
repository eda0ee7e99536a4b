// Clones are listed in .git/info/exclude. In .gitignore they would be hidden from every agent's search.
import path from 'node:path';
import { Draft } from '../files/draft.js';
import { ignorePattern, pathOfIgnorePattern } from '../files/ignore-pattern.js';
import { ancestorsOf, joinPath } from '../files/paths.js';
import { excludeBlock } from '../git/exclude.js';
import { isCheckout } from '../git/git-dir.js';
import { groupBy, unique } from '../support/collections.js';
import { shellWord } from '../support/words.js';
import { applyToWorkspace } from './exclusive.js';
import type { Registry } from './registry.js';
import type { Workspace } from './workspace.js';

/** Marks the folder of a clone that is still being made, or being deleted. */
export const PARTIAL_MARK = '.metarepo-partial-';
const PARTIAL_PATTERN = `.*${PARTIAL_MARK}*`;

/** Clones that the registry does not list: those it once did, and any other beside the listed ones. */
export function findOrphans(draft: Draft, { repos, groups }: Registry): string[] {
  const listed = new Set(repos.map((repo) => repo.path));
  const excluded = (excludeBlock(draft, '', 'clones')?.read() ?? [])
    .filter((line) => line.startsWith('/'))
    .map(pathOfIgnorePattern);
  const neighbours = unique(['', ...groups.flatMap((group) => group.folders)])
    .filter((folder) => ![...ancestorsOf(folder), folder].some((outer) => listed.has(outer)))
    .flatMap((folder) =>
      draft.list(folder).flatMap(({ name, isFolder }) => (isFolder && !name.startsWith('.') ? joinPath(folder, name) : [])),
    );
  return unique([...excluded, ...neighbours])
    .filter((folder) => !listed.has(folder) && isCheckout(path.join(draft.root, folder)))
    .sort();
}

export function orphanHint(orphan: string): string {
  const folder = shellWord(orphan);
  return `Register it with \`yarn metarepo import --scan ${folder}\`, or run \`yarn metarepo remove repo ${folder} --delete\`, which refuses over unpushed work.`;
}

/** Hides every clone from the repo around it, which is the workspace or another clone. Returns the orphans. */
export function excludeClones(draft: Draft, registry: Registry): string[] {
  const orphans = findOrphans(draft, registry);
  const listed = new Set(registry.repos.map((repo) => repo.path));
  excludeBlock(draft, '', 'clones')?.write([PARTIAL_PATTERN, ...[...listed, ...orphans].map(ignorePattern)]);
  for (const [outer, inner] of groupBy(listed, (clone) => ancestorsOf(clone).findLast((folder) => listed.has(folder)))) {
    if (outer === undefined) continue;
    excludeBlock(draft, outer, 'clones')?.write([
      PARTIAL_PATTERN,
      ...inner.map((clone) => ignorePattern(clone.slice(outer.length + 1))),
    ]);
  }
  return orphans;
}

/** Does the same at once. The caller holds the workspace's lock. */
export function excludeClonesNow(workspace: Workspace): string[] {
  const draft = new Draft(workspace.root);
  const orphans = excludeClones(draft, workspace);
  applyToWorkspace(workspace.root, draft.plan().changes);
  return orphans;
}
