// What the map knows about a repo, as lines for a prompt. They hold no line numbers or sizes, which change at every edit.
import { readMapIndex, readRepoFacts } from '../map/store.js';
import type { FactKind } from '../prompts/prompt.js';
import { groupBy, unique } from '../support/collections.js';
import type { Repo } from '../workspace/registry.js';
import type { Snapshot } from './snapshot.js';

export interface Fact {
  text: string;
  file?: string;
  /** The part of it that must be spelt out somewhere in the repo. */
  spelt?: string;
}

export type Facts = Partial<Record<FactKind, Fact[]>>;

export const factLines = (facts: readonly Fact[]): string[] => facts.map(({ text, file }) => (file ? `${text} (${file})` : text));

const MOST_OF_A_KIND = 400;

/** Gives each repo's facts from docs/map. A repo that was never mapped has only its `dependsOn`. */
export function factsReader(root: string): (repo: Repo) => Facts {
  const edgesFrom = groupBy(readMapIndex(root)?.edges ?? [], ({ from }) => from);
  return (repo) => {
    const repos = [
      ...(repo.dependsOn ?? []).map((name) => ({ text: `the repo ${name} (declared)` })),
      ...(edgesFrom.get(repo.path) ?? []).map(({ to, kinds }) => ({ text: `the repo ${to} (${kinds.join(', ')})` })),
    ];
    const mapped = readRepoFacts(root, repo.path);
    if (!mapped) return { dependencies: repos };
    const route = ({ method, path, file }: { method: string; path: string; file: string }): Fact => ({
      text: `${method} ${path}`,
      file,
      spelt: path,
    });
    const facts: Facts = {
      modules: mapped.modules.flatMap(({ path, name, stack, role, entryPoints }) => [
        { text: `${path}: ${name}, a ${stack} ${role}`, spelt: path },
        ...entryPoints.map((file) => ({ text: `entry point of ${name}`, file })),
      ]),
      dependencies: [...repos, ...mapped.dependencies.map(({ name, file }) => ({ text: name, file, spelt: name }))],
      endpoints: mapped.endpoints.map(route),
      calls: [...repos, ...mapped.calls.filter(({ dynamic }) => !dynamic).map(route)],
      tables: mapped.tables.map(({ name, columns, file }) => ({
        text: `${name}: ${columns.join(', ')}`,
        file,
        spelt: [name, ...columns].join(),
      })),
      topics: mapped.topics.map(({ name, role, via, file }) => ({ text: `${role} ${name} via ${via}`, file, spelt: name })),
    };
    return Object.fromEntries(Object.entries(facts).map(([kind, all]) => [kind, all.slice(0, MOST_OF_A_KIND)]));
  };
}

const wordsOf = ({ spelt = '' }: Fact): string[] =>
  spelt
    .replace(/\{.*?\}/g, ' ')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** The map is made from working copies and may be old, so a fact is kept only if its file and its words are in the commit. */
export async function factsAtCommit(facts: Facts, snapshot: Snapshot): Promise<Facts> {
  const all = Object.values(facts).flat();
  const shown = new Set(snapshot.files.map(({ path }) => path));
  const absent = await snapshot.lacking(unique(all.flatMap(wordsOf)), new Set(all.flatMap(({ file }) => file ?? [])));
  const holds = (fact: Fact): boolean =>
    (!fact.file || shown.has(fact.file)) && !wordsOf(fact).some((word) => absent.includes(word));
  return Object.fromEntries(Object.entries(facts).map(([kind, ofKind]) => [kind, ofKind.filter(holds)]));
}
