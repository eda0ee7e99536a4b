// Where the notes of `investigate` and `intel` are.
import type { Draft } from '../files/draft.js';
import { collisionKey, joinPath } from '../files/paths.js';
import { groupBy } from '../support/collections.js';
import { LocalState } from '../workspace/local-state.js';
import type { Repo } from '../workspace/registry.js';

export const NOTES = { architecture: 'docs/architecture', repos: 'docs/intel/repos', tickets: 'docs/intel/tickets' } as const;
export const ARCHITECTURE_ENDING = '.arch.md';

/** The hub that this machine last wrote to, so that its notes can be searched. */
export const hubState: LocalState<{ folder?: string }> = new LocalState('hub', {});

/** Names the repo that a file is about. */
export const repoMarker = (repo: Pick<Repo, 'path'>): string => `<!-- metarepo:repo ${encodeURI(repo.path)} -->`;

/** Gives each repo's file: by its name, or by its path when several have that name. The one that had the name first keeps it. */
export function noteFiles(draft: Draft, repos: readonly Repo[], folder: string, ending: string): (repo: Repo) => string {
  const fileOf = (stem: string): string => joinPath(folder, stem.replace(/[\\/]/g, '--') + ending);
  const rivals = groupBy(repos, ({ name }) => collisionKey(fileOf(name)));
  return (repo) => {
    const file = fileOf(repo.name);
    if (/^(readme|agents|claude|gemini)\.md$/i.test(repo.name + ending)) return fileOf(`${repo.path}-repo`);
    const isOwn = rivals.get(collisionKey(file))?.length === 1 || draft.readBytes(file)?.includes(repoMarker(repo));
    if (isOwn && !draft.exists(fileOf(repo.path))) return file;
    return fileOf(repo.path);
  };
}
