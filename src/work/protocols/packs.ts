import type { Draft } from '../../files/draft.js';
import { parseFrontmatter } from '../../files/frontmatter.js';
import { asList } from '../../memory/read.js';
import { appliesToAny } from '../../memory/scope.js';
import type { Repo } from '../../workspace/registry.js';
import { reposOf } from '../item.js';
import { PACKS_FOLDER } from '../layout.js';
import type { Work } from '../open.js';
import { type CheckSpec, parseChecklist } from './checklist.js';
import { Shelf } from './shipped.js';

/** Knowledge of a domain: a page for agents' briefs, whose frontmatter is a checklist. */
export interface Pack {
  name: string;
  description: string;
  /** Work in these scopes gets it without asking. */
  appliesTo: string[];
  roles: string[];
  items: CheckSpec[];
  body: string;
}

export const PACKS: Shelf = new Shelf(PACKS_FOLDER, /\.md$/, 'pack');

export function requirePack(draft: Draft, name: string): Pack {
  const { file, text } = PACKS.read(draft, name);
  const { body } = parseFrontmatter(text, file);
  // Blanking all but the fields keeps their line numbers for errors.
  const head = text.slice(0, text.length - body.length);
  const fields = head.replace(/^[\s\S]*?---/, (opening) => opening.replace(/.+/g, '')).replace(/---\s*$/, '');
  const { description = '', applies_to, roles, items = [] } = parseChecklist(fields, file);
  const named = items.map((spec) => ({ ...spec, id: `${name}.${spec.id}`, phases: spec.phases ?? ['review'] }));
  return { name, description, appliesTo: asList(applies_to), roles: asList(roles), items: named, body: body.trim() };
}

/** The packs that the item chose, and those for its repos. */
export function packsOf(
  { workspace, draft, item }: Work,
  more: readonly string[] = [],
  repos: readonly Repo[] = reposOf(workspace, item),
): Pack[] {
  const chosen = new Set([...item.state.packs, ...more]);
  return [...new Set([...chosen, ...PACKS.names(draft)])]
    .map((name) => requirePack(draft, name))
    .filter((pack) => chosen.has(pack.name) || appliesToAny(workspace, pack.appliesTo, repos));
}
