import type { RepoStatus } from '../../clones/status.js';
import type { Tree } from '../../trees/find.js';

export interface RepoRow extends Partial<RepoStatus> {
  name: string;
  path: string;
  group: string;
  tags: string[];
  description: string;
  focused: boolean;
}

/** What the dashboard shows. */
export interface Snapshot {
  workspace: string;
  /** The tree that it was started in. */
  tree?: string;
  focus: string[];
  repos: RepoRow[];
  trees: Tree[];
  tasks: string[];
}

/** The question on the bottom line. */
export type Prompt =
  | { kind: 'filter' }
  | { kind: 'name'; text: string }
  | { kind: 'task'; text: string; index: number }
  | { kind: 'down'; tree: string };

export interface State extends Snapshot {
  view: 'repos' | 'trees';
  cursor: number;
  filter: string;
  /** The paths of the marked repos. */
  marked: Set<string>;
  prompt?: Prompt;
  message?: string;
}

/** Each word of the filter must be somewhere in the row. */
function matches(filter: string, texts: readonly (string | null | undefined)[]): boolean {
  const all = texts.join(' ').toLowerCase();
  return filter
    .toLowerCase()
    .split(' ')
    .every((word) => all.includes(word));
}

export const shownRepos = ({ repos, filter }: State): RepoRow[] =>
  repos.filter((repo) => matches(filter, [repo.path, repo.group, repo.branch, repo.outcome, repo.description, ...repo.tags]));

export const shownTrees = ({ trees, filter }: State): Tree[] =>
  trees.filter((tree) => matches(filter, [tree.name, tree.branch, ...tree.repos.map((repo) => repo.path)]));

export const shownTasks = ({ tasks }: State, typed: string): string[] =>
  tasks.filter((task) => matches(typed, [task])).sort((a, b) => Number(b === typed) - Number(a === typed));

export const rowCount = (state: State): number => (state.view === 'repos' ? shownRepos(state) : shownTrees(state)).length;

/** The marked repos, else the one under the cursor. */
export function chosenPaths(state: State): string[] {
  const marked = state.repos.filter(({ path }) => state.marked.has(path));
  return (marked.length > 0 ? marked : shownRepos(state).slice(state.cursor, state.cursor + 1)).map(({ path }) => path);
}
