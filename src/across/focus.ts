import { unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { focusState, hasSelectors, lookUpRepos, type SelectionFlags, selectRepos, withNames } from '../workspace/selection.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';

const REMEMBERED = 10;

export interface FocusOptions extends WorkspaceOptions, SelectionFlags {
  /** Repos, groups or tags. With nothing to set, the focus is only read. */
  names?: string[];
  clear?: boolean;
  /** Return to the focus before this one. */
  back?: boolean;
}

export interface FocusResult {
  /** Empty when there is none. */
  focus: string[];
  repos: { name: string; path: string; outcome: 'focused' }[];
  /** Words of the focus that have left the registry. */
  unknown: string[];
  /** Earlier ones, newest first. */
  recent: string[][];
}

/** A focus is kept as words, so that a repo that later joins its group or tag is in it. Where words cannot say it, paths do. */
function wordsFor(workspace: Workspace, options: FocusOptions): string[] {
  const { names = [], repo = [], group = [], tag = [] } = options;
  const chosen = selectRepos(workspace, withNames(workspace, options, names)).repos;
  if (chosen.length === 0) throw usageError('empty-selection', 'That selects no repo.', 'The focus is as it was.');
  const words = unique([...names.flatMap((word) => word.split(',')), ...repo, ...group, ...tag]);
  const meant = unique(words.flatMap((word) => lookUpRepos(workspace, word) ?? []));
  const isExact = meant.length === chosen.length && chosen.every((known) => meant.includes(known));
  return isExact ? words : chosen.map(({ path }) => path);
}

function nextFocus(workspace: Workspace, options: FocusOptions, recent: string[][]): string[] | undefined {
  const isNamed = !!options.names?.length || hasSelectors(options) || !!options.exclude?.length;
  const clears = options.clear || (options.all && !isNamed);
  if ([isNamed, clears, options.back].filter(Boolean).length > 1)
    throw usageError('usage', 'Give only one of: a selection, --clear, --back.', 'See `metarepo focus --help`.');
  if (options.back && !recent[0])
    throw usageError('no-focus', 'There is no earlier focus.', 'Set one with `yarn metarepo focus <name>`.');
  if (isNamed) return wordsFor(workspace, options);
  return options.back ? recent[0] : clears ? [] : undefined;
}

/** Reads or sets which repos commands act on by default, on this machine. */
export function focus(options: FocusOptions = {}): FocusResult {
  const workspace = openWorkspace(options);
  let { current, recent } = focusState.read(workspace.root);
  const next = nextFocus(workspace, options, recent);
  if (next) {
    const key = (words: string[]): string => JSON.stringify(words.toSorted());
    const earlier = new Map([current, ...recent].map((words) => [key(words), words]));
    for (const words of [next, []]) earlier.delete(key(words));
    [current, recent] = [next, [...earlier.values()].slice(0, REMEMBERED)];
    focusState.write(workspace.root, { current, recent });
  }
  const repos = current.length > 0 ? selectRepos(workspace, {}).repos : [];
  return {
    focus: current,
    repos: repos.map(({ name, path }) => ({ name, path, outcome: 'focused' })),
    unknown: current.filter((word) => !lookUpRepos(workspace, word)),
    recent,
  };
}
