// Runs whenever an agent starts, so it reads only tracking documents and their state.
import { Draft } from '../files/draft.js';
import type { Problem } from '../files/plan.js';
import type { Registry } from '../workspace/registry.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { openWorkspace } from '../workspace/workspace.js';
import { assertMerged, itemIds, namedRepos, readItem, SECTIONS, type WorkItem } from './item.js';
import { itemsOf } from './markdown.js';
import { openPhase } from './state.js';
import { treesWithWork } from './trees.js';

export interface WorkSummary {
  id: string;
  title: string;
  path: string;
  ticket: string | null;
  archived: boolean;
  protocol: string | null;
  /** Null with no protocol, and when it is finished. */
  phase: string | null;
  repos: string[];
  /** The date of the last log entry. */
  updated: string | null;
  nextStep: string | null;
  /** The root of the tree that holds it, when that is not here. */
  tree?: string;
}

export function summarizeItem(registry: Registry, item: WorkItem): WorkSummary {
  const { id, title, path, archived, text, state } = item;
  const dates = itemsOf(text, SECTIONS.log).flatMap((entry) => /^\W*(\d{4}-\d\d-\d\d)/.exec(entry.text)?.[1] ?? []);
  return {
    id,
    title,
    path,
    ticket: item.ticket ?? null,
    archived,
    protocol: state.protocol ?? null,
    phase: openPhase(state)?.phase ?? null,
    repos: namedRepos(registry, item).repos.map((repo) => repo.path),
    updated: dates.sort().at(-1) ?? item.started ?? null,
    nextStep: itemsOf(text, SECTIONS.next).find(({ checked }) => !checked)?.text ?? null,
  };
}

/** The most recently worked on first. One that cannot be read is a problem, and hides no other. */
export function listWork(options: WorkspaceOptions & { archived?: boolean } = {}): { items: WorkSummary[]; problems: Problem[] } {
  const { archived = false } = options;
  const workspace = openWorkspace(options);
  const here = new Draft(workspace.root);
  const ids = itemIds(here, archived);
  const read = (draft: Draft, id: string): WorkSummary[] => {
    const item = here.attempt(id, () => readItem(draft, id, archived), 'warning');
    if (item) here.attempt(id, () => assertMerged(item), 'warning');
    return item ? [summarizeItem(workspace, item)] : [];
  };
  const trees = treesWithWork(workspace.root, archived).filter(({ name }) => !ids.includes(name));
  const items = [
    ...ids.flatMap((id) => read(here, id)),
    ...trees.flatMap(({ name, path }) => read(new Draft(path), name).map((summary) => ({ ...summary, tree: path }))),
  ];
  return {
    items: items.sort((a, b) => Date.parse(b.updated ?? '') - Date.parse(a.updated ?? '') || 0),
    problems: here.plan().problems,
  };
}
