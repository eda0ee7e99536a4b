import type { Draft } from '../files/draft.js';
import { parseFrontmatter } from '../files/frontmatter.js';
import { isWithin } from '../files/paths.js';
import { assertNoConflict } from '../files/yaml-checked.js';
import { unique } from '../support/collections.js';
import { oneLine } from '../support/words.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import type { Registry, Repo } from '../workspace/registry.js';
import { lookUpRepos } from '../workspace/selection.js';
import { ACTIVE_FOLDER, ARCHIVE_FOLDER, ITEM_FILES } from './layout.js';
import { appendToSection, itemsOf, listItem, sectionsOf } from './markdown.js';
import { formatState, parseState, today, WORK_FORMAT, type WorkState } from './state.js';

export const SECTIONS = {
  overview: 'Overview',
  repos: 'Repos',
  log: 'Progress',
  next: 'Next steps',
  decisions: 'Decisions',
  summary: 'Summary',
} as const;

/** A tracking document and its state. A page that someone wrote by hand in active-work/ is an item too. */
export interface WorkItem {
  id: string;
  path: string;
  /** For supporting documents. */
  folder: string;
  archived: boolean;
  title: string;
  ticket?: string;
  started?: string;
  /** The whole document. Commands change this and `state`, then save the item. */
  text: string;
  state: WorkState;
}

export function itemIds(draft: Draft, archived = false): string[] {
  const entries = draft.list(archived ? ARCHIVE_FOLDER : ACTIVE_FOLDER);
  return entries.flatMap(
    ({ name, isFolder }) =>
      (!isFolder && name.endsWith('.md') && /^(?!readme\.|agents\.|claude\.|gemini\.)([^.].*)\.md$/i.exec(name)?.[1]) || [],
  );
}

export function readItem(draft: Draft, id: string, archived = false): WorkItem {
  const folder = `${archived ? ARCHIVE_FOLDER : ACTIVE_FOLDER}/${id}`;
  const [path, stateFile] = [`${folder}.md`, `${folder}/${ITEM_FILES.state}`];
  const text = draft.readText(path) ?? '';
  const { fields = {}, body } = parseFrontmatter(text, path);
  assertKnownFormat(fields, path, WORK_FORMAT);
  const field = (name: string): string | undefined => (fields[name] == null ? undefined : oneLine(String(fields[name])));
  const heading = sectionsOf(body).find(({ level }) => level === 1)?.title;
  const title = oneLine(heading?.replaceAll('\\<', '<') || id);
  const state = parseState(draft.readText(stateFile) ?? '', stateFile);
  return { id, path, folder, archived, title, ticket: field('ticket'), started: field('started'), text, state };
}

/** A document that is in conflict still reads well enough to resume from, but must not be committed or archived so. */
export function assertMerged({ text, path }: WorkItem): void {
  assertNoConflict(text, path, 'Keep the entries of both sides, and delete the marker lines.');
}

export function saveItem(draft: Draft, item: WorkItem): void {
  draft.writeText(item.path, item.text);
  draft.writeText(`${item.folder}/${ITEM_FILES.state}`, formatState(item.state));
}

export function addToLog(item: WorkItem, by: string, text: string, section: string = SECTIONS.log): void {
  item.text = appendToSection(item.text, section, listItem(`${today()} (${by}): ${text}`));
}

export interface NamedRepos {
  repos: Repo[];
  /** Listed, but not in the registry. */
  unknown: string[];
}

/** The repos that the document lists: each item starts with a name or a path. */
export function namedRepos(registry: Registry, item: WorkItem): NamedRepos {
  const words = itemsOf(item.text, SECTIONS.repos).map(({ text }) => {
    const [, quoted, bare] = /^[*_[]*(?:`([^`]+)`|([^\s:,*\]]+))/.exec(text) ?? [];
    return quoted ?? bare ?? text;
  });
  const find = (word: string): Repo[] | undefined => lookUpRepos(registry, word, ['repo']);
  return { repos: unique(words.flatMap((word) => find(word) ?? [])), unknown: words.filter((word) => !find(word)) };
}

/** The folders of `--scope` that lie in this repo. */
export function scopeIn({ state }: WorkItem, repo: Pick<Repo, 'path'>): string[] {
  return state.scope.filter((folder) => isWithin(folder, repo.path));
}

/** An item that lists no repos is about all of them. */
export function reposOf(registry: Registry, item: WorkItem): Repo[] {
  const { repos, unknown } = namedRepos(registry, item);
  return repos.length + unknown.length > 0 ? repos : registry.repos;
}
