import { grep } from '../across/grep.js';
import { status } from '../clones/status.js';
import { oneLine, someOf } from '../support/words.js';
import { reposNamed, type SelectionFlags } from '../workspace/selection.js';
import type { Workspace } from '../workspace/workspace.js';

/** Past this many, each repo gets only what tells it apart. */
const MOST_IN_FULL = 30;

/** An agent cannot see the user's focus, so "no match" must never mean "none in the focus". */
function selecting(workspace: Workspace, only: string[] = []): SelectionFlags & { root: string } {
  const repo = only.flatMap((word) => reposNamed(workspace, word).map(({ path }) => path));
  const nothing = only.length > 0 && repo.length === 0;
  return { root: workspace.root, repo, all: repo.length === 0, exclude: nothing ? workspace.groups.map(({ name }) => name) : [] };
}

export async function describeRepos(workspace: Workspace, only?: string[]): Promise<object> {
  const { repos, notes } = await status(selecting(workspace, only));
  const entries = new Map(workspace.repos.map((repo) => [repo.path, repo]));
  const isBrief = repos.length > MOST_IN_FULL;
  const described = repos.map(({ name, path, outcome, branch, changes, ahead, behind, operation, error }) => {
    const { description = '', tags, stack, commands, dependsOn } = entries.get(path) ?? {};
    const state = { path, state: outcome, branch, changes, ahead, behind, operation, error: error?.message };
    const all = isBrief
      ? { ...state, description: oneLine(description, 60) }
      : { name, ...state, description, tags, stack, commands, dependsOn };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value)));
  });
  const groups = isBrief ? Object.fromEntries(workspace.groups.map(({ name, repos: { length } }) => [name, length])) : undefined;
  return { root: workspace.root, groups, repos: described, notes: notes.length > 0 ? notes : undefined };
}

export interface SearchArguments {
  pattern: string;
  regex?: boolean;
  ignoreCase?: boolean;
  paths?: string[];
  only?: string[];
  limit?: number;
}

export async function searchCode(workspace: Workspace, { regex, only, limit, ...search }: SearchArguments): Promise<object> {
  const { matches, truncated, repos } = await grep({
    ...selecting(workspace, only),
    ...search,
    fixedStrings: !regex,
    limit: limit || 50,
  });
  const missed = repos.filter(({ outcome }) => outcome === 'not-cloned' || outcome === 'failed');
  return {
    root: workspace.root,
    matches: matches.map(({ path, line, text = '' }) => `${path}:${line}: ${oneLine(text, 300)}`),
    countByRepo: Object.fromEntries(repos.flatMap(({ path, count }) => (count > 0 ? [[path, count]] : []))),
    notSearched:
      missed.length > 0
        ? someOf(
            missed.map(({ path, outcome }) => `${path} (${outcome})`),
            20,
          )
        : undefined,
    truncated,
    note: truncated ? 'More lines match. Narrow it with "only" or "paths", or raise "limit".' : undefined,
  };
}
