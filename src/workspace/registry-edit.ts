// Edits keep the user's order, comments and indentation. The next `readWorkspace` validates the result.
import type { Draft } from '../files/draft.js';
import type { KeyPath } from '../files/json.js';
import { appendJsonItem, removeJsonValue, setJsonValue } from '../files/json-edit.js';
import { LAYOUT } from './layout.js';
import { parseRegistry, type RegistryEntry, type Repo } from './registry.js';

function editRegistry(draft: Draft, edit: (text: string, name: string) => string): void {
  draft.writeText(LAYOUT.registry, edit(draft.readText(LAYOUT.registry) ?? '{}\n', LAYOUT.registry));
}

function keyPathOf(text: string, repo: Repo): KeyPath {
  const group = parseRegistry(text).groups.find(({ name }) => name === repo.group);
  const index = group?.repos.findIndex(({ path }) => path === repo.path) ?? -1;
  if (index < 0) throw new Error(`${repo.path} is not in the registry`);
  return [repo.group, index];
}

/** Makes the group if there is none. */
export function addRegistryEntry(draft: Draft, group: string, entry: RegistryEntry): void {
  editRegistry(draft, (text, name) => appendJsonItem(text, name, [group], entry));
}

export function setRegistryFields(draft: Draft, repo: Repo, fields: Partial<RegistryEntry>): void {
  editRegistry(draft, (text, name) => {
    const keyPath = keyPathOf(text, repo);
    return Object.entries(fields)
      .filter(([, value]) => value !== undefined)
      .reduce((edited, [key, value]) => setJsonValue(edited, name, [...keyPath, key], value), text);
  });
}

export function removeRegistryEntry(draft: Draft, repo: Repo): void {
  editRegistry(draft, (text, name) => removeJsonValue(text, name, keyPathOf(text, repo)));
}

export function addRegistryGroup(draft: Draft, group: string): void {
  editRegistry(draft, (text, name) => setJsonValue(text, name, [group], []));
}

export function removeRegistryGroup(draft: Draft, group: string): void {
  editRegistry(draft, (text, name) => removeJsonValue(text, name, [group]));
}
