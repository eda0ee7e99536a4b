// How every command finds the item that it is about, and changes it.

import { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { gitAnswer } from '../git/run.js';
import { unique } from '../support/collections.js';
import { failure, systemCode, usageError } from '../support/errors.js';
import { oneLine, slugify, someOf, suggest } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { recordChange } from '../sync/record-change.js';
import { LocalState } from '../workspace/local-state.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { currentTree } from '../workspace/tree-record.js';
import { readWorkspace, type Workspace } from '../workspace/workspace.js';
import { assertMerged, itemIds, readItem, saveItem, type WorkItem } from './item.js';
import { ACTIVE_FOLDER, ARCHIVE_FOLDER } from './layout.js';
import { treesWithWork } from './trees.js';

export interface ItemOptions extends WorkspaceOptions {
  /** The id, or enough of it to tell. Not needed when one item is active. */
  id?: string;
}

/** An item, and the workspace that it is in. */
export interface Work {
  workspace: Workspace;
  draft: Draft;
  item: WorkItem;
}

/** The item that was last worked on here, which is the one that the Stop hook checks. */
export const localWork: LocalState<{ current: string; checked: string }> = new LocalState('work', { current: '', checked: '' });

export function markCurrent({ workspace: { root }, item }: Work): void {
  const state = localWork.read(root);
  try {
    if (state.current !== item.id && !item.archived) localWork.write(root, { ...state, current: item.id });
  } catch (error) {
    // An agent in a read-only sandbox must still get its briefing.
    if (!systemCode(error)) throw error;
  }
}

interface Place {
  root: string;
  id: string;
  archived: boolean;
}

/** Those here, and then those that only their trees have. */
function placesIn(root: string, archived: boolean): Place[] {
  const here = itemIds(new Draft(root), archived);
  const trees = treesWithWork(root, archived).filter(({ name }) => !here.includes(name));
  return [...here.map((id) => ({ root, id, archived })), ...trees.map(({ path, name }) => ({ root: path, id: name, archived }))];
}

function findPlace(root: string, options: ItemOptions): Place {
  const active = placesIn(root, false);
  const ids = (places: Place[]): string[] => places.map(({ id }) => id);
  if (options.id === undefined) {
    const tree = currentTree(root)?.name;
    const own = active.find(({ id }) => id === tree);
    const only = own ?? (active.length === 1 ? active[0] : undefined);
    if (only) return only;
    if (active.length === 0)
      throw usageError('no-work', 'No work is active.', 'Start some with `yarn metarepo work start "<title>"`.');
    throw usageError('usage', 'Several items are active, so name one.', `Choose from: ${someOf(ids(active), 15)}.`);
  }
  const all = [...active, ...placesIn(root, true)];
  // Whole words only: ticket PAY-1 must not find pay-12.
  const holds = ({ id }: Place): boolean => `-${slugify(id)}-`.includes(`-${slugify(options.id ?? '') || '?'}-`);
  const [found, ...others] =
    [all.filter(({ id }) => id === options.id).slice(0, 1), active.filter(holds), all.filter(holds)].find(
      (places) => places.length > 0,
    ) ?? [];
  if (!found)
    throw usageError('unknown-work', `There is no work item "${oneLine(options.id, 80)}".`, suggest(options.id, ids(active)));
  if (others.length === 0) return found;
  throw usageError(
    'ambiguous-work',
    `"${options.id}" fits several items.`,
    `Choose from: ${someOf(ids([found, ...others]), 15)}.`,
  );
}

function locate(options: ItemOptions): Place {
  const root = requireRoot(options);
  const place = findPlace(root, options);
  if (place.root !== root) options.progress?.note(`${place.id} is in its tree, so paths are from ${place.root}.`);
  return place;
}

/** The options of a command, for the item that it has already found. */
export function sameItem<Options extends ItemOptions>(options: Options, { workspace, item }: Work): Options {
  return { ...options, root: workspace.root, id: item.id };
}

/** For reading. An item that was started with a tree is read in that tree. */
export function openWork(options: ItemOptions): Work {
  const { root, id, archived } = locate(options);
  const draft = new Draft(root);
  return { workspace: readWorkspace(draft), draft, item: readItem(draft, id, archived) };
}

export function assertActive({ id, archived }: Pick<WorkItem, 'id' | 'archived'>): void {
  if (archived) throw failure('archived', `${id} is done, and in ${ARCHIVE_FOLDER}/.`, 'Start a new item, and link to this one.');
}

export async function whoAmI(root: string): Promise<string> {
  return oneLine((await gitAnswer(root, ['config', 'user.name'])) || process.env.USER || process.env.USERNAME || 'unknown', 80);
}

export interface WorkChange extends PlanResult {
  id: string;
  path: string;
}

/** Lets `edit` change an active item under the lock, and saves it. `me` is who runs the command. */
export async function changeWork<Result extends object>(
  options: ItemOptions & ChangeOptions,
  edit: (work: Work, me: string) => Result | Promise<Result>,
): Promise<WorkChange & Result> {
  const { root, id } = locate(options);
  const me = await whoAmI(root);
  return recordChange(
    { ...options, root },
    async (draft, workspace) => {
      assertActive({ id, archived: !itemIds(draft).includes(id) });
      const work = { workspace, draft, item: readItem(draft, id) };
      const { item } = work;
      draft.attempt(item.path, () => assertMerged(item), 'warning');
      if (item.state.protocol) item.state.people = unique([...item.state.people, me]);
      const result = await edit(work, me);
      if (!item.archived) saveItem(draft, item);
      if (!options.dryRun) markCurrent(work);
      return { id, path: item.path, ...result };
    },
    { isInert: (file) => file.startsWith(`${ACTIVE_FOLDER}/`) },
  );
}
