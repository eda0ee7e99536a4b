import { isWithin, joinPath, normalizePath, pathProblem } from '../src/files/paths.js';
import type { Generator } from '../src/generate/generator.js';
import { hideCredentials, isSameRemote, refProblem, repoNameFromUrl, urlProblem } from '../src/git/url.js';
import { usageError } from '../src/support/errors.js';
import { oneLine, shellWord } from '../src/support/words.js';
import { LAYOUT } from '../src/workspace/layout.js';
import { readLock } from '../src/workspace/lock-file.js';
import type { Registry, RegistryEntry } from '../src/workspace/registry.js';
import { addRegistryEntry } from '../src/workspace/registry-edit.js';
import { findGroup } from '../src/workspace/selection.js';
import { readWorkspace } from '../src/workspace/workspace.js';

export interface RepoAnswers {
  url: string;
  group?: string;
  name?: string;
  description?: string;
  tag?: string[];
  branch?: string;
}

const DEFAULT_GROUP = 'repos';

function assertUsable(what: string, value: string, problem: string | undefined): void {
  if (!problem) return;
  const hint =
    what === 'URL'
      ? "Give the repo's plain clone URL. Git's credential helper or ssh supplies the login."
      : `Give another ${what}.`;
  throw usageError('invalid-repo', `The ${what} "${oneLine(hideCredentials(value), 120)}" ${problem}.`, hint);
}

/** Where a new repo goes. It joins a group's other repos, wherever the registry puts them. */
export function placeRepo(registry: Registry, answers: RepoAnswers): { group: string; clone: string; entry: RegistryEntry } {
  const { url, group: word = DEFAULT_GROUP, name = repoNameFromUrl(url), description, tag = [], branch } = answers;
  assertUsable('URL', url, urlProblem(url));
  assertUsable('name', name, pathProblem(name) ?? (/^\.?$|[\\/]/.test(name) ? 'is not a folder name' : undefined));
  assertUsable('group', word, pathProblem(word) ?? (word.startsWith('$') ? 'starts with "$"' : undefined));
  if (branch !== undefined) assertUsable('branch', branch, refProblem(branch));
  const existing = findGroup(registry, word);
  const group = existing?.name ?? word;
  const folder = existing?.folders.find((known) => known === normalizePath(word)) ?? existing?.folders[0] ?? normalizePath(word);
  const clone = joinPath(folder, name);
  if (registry.repos.some(({ path }) => path === clone)) {
    throw usageError('exists', `The registry already has ${clone}.`, 'Give this one another --name or --group.');
  }
  const entry = {
    name,
    description: description || undefined,
    git: url,
    path: `./${folder}`,
    branch,
    tags: tag.length > 0 ? tag : undefined,
  };
  return { group, clone, entry };
}

export const repoGenerator: Generator<RepoAnswers> = {
  name: 'repo',
  description: 'An entry in the registry',
  actions(answers, draft) {
    const workspace = readWorkspace(draft);
    const { group, clone, entry } = placeRepo(workspace, answers);
    const twin = workspace.repos.find(({ git, branch }) => branch === entry.branch && isSameRemote(git, entry.git));
    if (twin) {
      const hint = `If that is not meant, run \`yarn metarepo remove repo ${shellWord(clone)} --delete\`.`;
      draft.report('warning', LAYOUT.registry, {
        code: 'listed-twice',
        message: `${clone} and ${twin.path} are the same repo.`,
        hint,
      });
    }
    const { files, blocks } = readLock(draft).owned;
    // Excluding it as a clone would hide the workspace's own files from git.
    if (Object.keys({ ...files, ...blocks }).some((file) => isWithin(file, clone)))
      throw usageError('exists', `${clone} holds the workspace's own files.`, 'Give this repo another --name or --group.');
    return [{ type: 'edit', edit: () => addRegistryEntry(draft, group, entry) }];
  },
};
