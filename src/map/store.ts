// Where the map is kept, and how to read it without any parser.
import path from 'node:path';
import { readTextIfExists } from '../files/disk.js';
import { groupBy, isRecord } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import type { Registry, Repo } from '../workspace/registry.js';
import type { Workspace } from '../workspace/workspace.js';
import { type EndpointKind, MAP_FORMAT, type RepoFacts } from './facts.js';

export const MAP_FOLDER = 'docs/map';
export const MAP_FILES = {
  topology: 'docs/map/TOPOLOGY.md',
  contracts: 'docs/map/CONTRACTS.md',
  graph: 'docs/map/DEPENDENCY_GRAPH.md',
  keyFiles: 'docs/map/KEY_FILES.md',
  capabilities: 'docs/map/CROSS_REPO_INDEX.md',
  sources: 'docs/map/contract-sources.json',
  index: 'docs/map/index.json',
  html: 'docs/map/map.html',
  repos: 'docs/map/repos',
} as const;

export const factsFile = (repoPath: string): string => `${MAP_FILES.repos}/${repoPath}.json`;
export const repoPage = (repoPath: string): string => `${MAP_FILES.repos}/${repoPath}.md`;

export type EdgeKind = EndpointKind | 'package' | 'event' | 'declared';

/** The little that `status`, `sync` and `run --ordered` need. Repos are named by their paths. */
export interface MapIndex {
  formatVersion: number;
  repos: Pick<RepoFacts, 'path' | 'commit' | 'uncommitted' | 'fingerprint' | 'contractFingerprint'>[];
  /** `from` uses `to`. Only detected edges are here. */
  edges: { from: string; to: string; kinds: EdgeKind[] }[];
}

export interface ContractSources {
  formatVersion: number;
  repos: { path: string; files: string[] }[];
}

const LISTS = {
  index: ['repos', 'edges'],
  sources: ['repos'],
  facts: ['endpoints', 'calls', 'types', 'topics', 'modules', 'packages'],
};

function parseStored<Stored>(text: string, file: string, lists: string[]): Stored {
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    stored = undefined;
  }
  assertKnownFormat(stored, file, MAP_FORMAT);
  if (isRecord(stored) && lists.every((key) => Array.isArray(stored[key]))) return stored as Stored;
  const cause = /^<{7} /m.test(text) ? 'has an unresolved merge conflict' : 'is damaged';
  throw usageError(
    'invalid-map',
    `${file} ${cause}.`,
    'Run `yarn metarepo map` with that repo cloned, or restore the file with git.',
  );
}

function readStored<Stored>(root: string, file: string, lists: string[]): Stored | undefined {
  const text = readTextIfExists(path.join(root, file), file);
  return text === undefined ? undefined : parseStored(text, file, lists);
}

export const parseFacts = (text: string, file: string): RepoFacts => parseStored(text, file, LISTS.facts);

/** Undefined when the repo has not been mapped. */
export const readRepoFacts = (root: string, repoPath: string): RepoFacts | undefined =>
  readStored(root, factsFile(repoPath), LISTS.facts);
export const readMapIndex = (root: string): MapIndex | undefined => readStored(root, MAP_FILES.index, LISTS.index);
export const readContractSources = (root: string): ContractSources | undefined =>
  readStored(root, MAP_FILES.sources, LISTS.sources);

/** What the map calls each repo: its name, or its path where several share the name. */
export function repoLabels({ repos }: Registry): Map<Repo, string> {
  const byName = groupBy(repos, ({ name }) => name);
  return new Map(repos.map((repo) => [repo, byName.get(repo.name)?.length === 1 ? repo.name : repo.path]));
}

/** The stored facts of each mapped repo, in the registry's order. */
export function readStoredFacts(workspace: Workspace): RepoFacts[] {
  return [...repoLabels(workspace)].flatMap(([repo, name]) => {
    const facts = readRepoFacts(workspace.root, repo.path);
    return facts ? [{ ...facts, name }] : [];
  });
}

/** JSON with one fact to a line, so that a diff shows which facts changed. */
export function formatStored(stored: object): string {
  const lines = Object.entries(stored).map(([key, value]) => {
    const items = Array.isArray(value) && value.length > 0 ? value.map((item) => `    ${JSON.stringify(item)}`) : undefined;
    return `  ${JSON.stringify(key)}: ${items ? `[\n${items.join(',\n')}\n  ]` : JSON.stringify(value)}`;
  });
  return `{\n${lines.join(',\n')}\n}\n`;
}
