import validate from '../../configs/workspace-repos.schema.json?validator';
import { jsonLineOf, type KeyPath, parseJson, valueAt } from '../files/json.js';
import { ancestorsOf, collisionKey, joinPath, normalizePath, parentOf, pathProblem } from '../files/paths.js';
import { assertValid, describeKeyPath } from '../files/schema.js';
import { hideCredentials, refProblem, urlProblem } from '../git/url.js';
import { usageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { oneLine } from '../support/words.js';
import { LAYOUT } from './layout.js';

/** A repo as the registry spells it. Unknown fields are kept. */
export interface RegistryEntry {
  name: string;
  git: string;
  description?: string;
  path?: string;
  branch?: string;
  tags?: string[];
  type?: string;
  stack?: string;
  dependsOn?: string[];
  languages?: string[];
  commands?: Record<string, string>;
  versionFiles?: string[];
  ciProject?: string | number;
  maturity?: string;
  submodules?: boolean;
  depth?: number;
  filter?: string;
}

export interface Repo extends RegistryEntry {
  /** The clone itself, from the root: `backend/users-service`. It is unique; a name need not be. */
  path: string;
  group: string;
  description: string;
  tags: string[];
}

export interface Group {
  name: string;
  /** The folders that hold its clones: usually one. The root is ''. */
  folders: string[];
  repos: Repo[];
}

export interface Registry {
  groups: Group[];
  repos: Repo[];
}

const OWN_ENTRIES = new Set(['configs', 'scripts', 'docs', '.ai', 'agents.md', 'claude.md', 'readme.md', 'package.json']);
const OWN_TREES = [LAYOUT.hooks, LAYOUT.runtime, LAYOUT.skills, '.metarepo'];

function reservedProblem(folder: string): string | undefined {
  const key = `${collisionKey(folder)}/`;
  return OWN_TREES.some((tree) => key.startsWith(`${tree}/`)) ? 'lies in a folder that the workspace itself uses' : undefined;
}

function entryProblem(entry: RegistryEntry, group: string): string | undefined {
  const folder = entry.path ?? group;
  const clone = normalizePath(`${folder}/${entry.name}`);
  const checks: [string, string | undefined, string | undefined][] = [
    ['name', entry.name, pathProblem(entry.name) ?? (normalizePath(entry.name).trim() ? undefined : 'is not a folder name')],
    ['path', folder, pathProblem(folder)],
    ['folder', clone, OWN_ENTRIES.has(collisionKey(clone)) ? 'is one that the workspace itself uses' : reservedProblem(clone)],
    ['URL', undefined, urlProblem(entry.git)],
    ['branch', entry.branch, entry.branch ? refProblem(entry.branch) : undefined],
  ];
  const [field, value, problem] = checks.find((check) => check[2]) ?? [];
  return problem && `has a ${field}${value === undefined ? '' : `, "${oneLine(value, 80)}",`} that ${problem}`;
}

/** Every spelling of a folder must be the same, or macOS and Windows would merge what Linux keeps apart. */
function collisionFinder(): (repo: Repo) => string | undefined {
  const clones = new Map<string, Repo>();
  const spellings = new Map<string, string>();
  return (repo) => {
    const rival = clones.get(collisionKey(repo.path));
    if (rival) return `would be cloned to ${repo.path}, the same folder as "${rival.name}" (${rival.path}) in "${rival.group}"`;
    clones.set(collisionKey(repo.path), repo);
    for (const folder of [...ancestorsOf(repo.path), repo.path]) {
      const spelled = spellings.get(collisionKey(folder)) ?? folder;
      if (spelled !== folder) return `uses the folder ${folder}, which differs from ${spelled} only in case`;
      spellings.set(collisionKey(folder), folder);
    }
    return undefined;
  };
}

/** Reads and checks a registry. `file` is for errors. */
export function parseRegistry(text: string, file: string = LAYOUT.registry): Registry {
  const written = parseJson(text, file);
  const hint = `Correct it in ${file}. Nothing was changed.`;
  const locate = (keyPath: KeyPath): string => {
    const name = keyPath.length > 1 ? valueAt(written, [...keyPath.slice(0, 2), 'name']) : undefined;
    const field = keyPath.length > 2 ? `: ${describeKeyPath(keyPath.slice(2))}` : '';
    const subject = typeof name === 'string' ? `repo "${oneLine(hideCredentials(name), 80)}"${field}` : describeKeyPath(keyPath);
    return `${file}:${jsonLineOf(text, keyPath)}: ${subject}`;
  };
  assertValid<Record<string, unknown>>(validate, written, { code: 'invalid-registry', locate, hint });

  const lists = Object.entries(written).filter(([key, value]) => !key.startsWith('$') && Array.isArray(value));
  if (lists.flatMap(([, entries]) => entries).length > LIMITS.repos) {
    throw usageError('invalid-registry', `${file} lists more than ${LIMITS.repos} repos.`, 'Split it into several workspaces.');
  }
  const collision = collisionFinder();
  const groups = (lists as [string, RegistryEntry[]][]).map(([name, entries]): Group => {
    const repos = entries.map((entry, index): Repo => {
      const path = joinPath(normalizePath(entry.path ?? name), normalizePath(entry.name));
      const repo = { ...entry, path, group: name, description: entry.description ?? '', tags: entry.tags ?? [] };
      const problem = entryProblem(entry, name) ?? collision(repo);
      if (problem) throw usageError('invalid-registry', `${locate([name, index])} ${problem}.`, hint);
      return repo;
    });
    const problem = repos.length === 0 && (pathProblem(name) ?? reservedProblem(normalizePath(name)));
    if (problem) throw usageError('invalid-registry', `${locate([name])} names a folder that ${problem}.`, hint);
    const folders = repos.length > 0 ? [...new Set(repos.map((repo) => parentOf(repo.path)))] : [normalizePath(name)];
    return { name, folders, repos };
  });
  return { groups, repos: groups.flatMap((group) => group.repos) };
}
