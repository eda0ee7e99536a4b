import { type GlobOptions, globMatcher } from '../../files/globs.js';
import { hashOf } from '../../files/text.js';
import { failure } from '../../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../../support/parallel.js';
import { someOf } from '../../support/words.js';
import type { Repo } from '../../workspace/registry.js';
import { isCloned } from '../../workspace/workspace.js';
import { unseenWork } from '../branches.js';
import { namedRepos, reposOf } from '../item.js';
import { fingerprint, outputsOf } from '../protocols/artifacts.js';
import type { CheckSpec } from '../protocols/checklist.js';
import type { Step } from '../protocols/protocol.js';
import { type ChangedFile, readChanges } from './changes.js';

/** Matches paths against globs, of which `!` takes away. With no others, all match. */
export function matcher(globs: readonly string[], options?: GlobOptions): (file: string) => boolean {
  const wanted = globs.filter((glob) => !glob.startsWith('!'));
  const unwanted = globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const [isWanted, isUnwanted] = [globMatcher(wanted, options), globMatcher(unwanted, options)];
  return (file) => (wanted.length === 0 || isWanted(file)) && !isUnwanted(file);
}

/** One look at an item, whose checks share what git was asked. */
export class Inspection {
  readonly step: Step;
  private readonly byRepo = new Map<string, Promise<ChangedFile[]>>();

  constructor(step: Step) {
    this.step = step;
  }

  /** The item's repos. What cannot be seen cannot pass, so one that it lists must be cloned. */
  repos(): Repo[] {
    const { workspace, item } = this.step;
    const { repos, unknown } = namedRepos(workspace, item);
    if (unknown.length > 0)
      throw failure(
        'unknown-repo',
        `${item.path} lists ${someOf(unknown)} under Repos, but the registry does not.`,
        'Correct the list.',
      );
    const missing = repos.filter((repo) => !isCloned(workspace, repo)).map(({ path }) => path);
    if (missing.length > 0) throw failure('not-cloned', `Not cloned here: ${someOf(missing)}.`, 'Run `yarn setup`.');
    return reposOf(workspace, item).filter((repo) => isCloned(workspace, repo));
  }

  async changes(repos: readonly Repo[] = this.repos()): Promise<ChangedFile[]> {
    const read = (repo: Repo): Promise<ChangedFile[]> => {
      const known = this.byRepo.get(repo.path) ?? readChanges(this.step, repo);
      this.byRepo.set(repo.path, known);
      return known;
    };
    return (await mapParallel(repos, LOCAL_JOBS, read)).flat();
  }

  /** What the checks so far would have found in the repos, had the work's own branches been checked out. */
  async unseen(): Promise<string[]> {
    const inspected = this.step.workspace.repos.filter(({ path }) => this.byRepo.has(path));
    return (await mapParallel(inspected, LOCAL_JOBS, (repo) => unseenWork(this.step, repo))).flatMap((line) => line ?? []);
  }

  /** A fingerprint of the question and what it is about. Committing and pushing do not change it. */
  async subjectOf({ judgement, about }: CheckSpec): Promise<string> {
    const outputs = outputsOf(this.step, this.step.phase);
    const code = about === 'changes' || (!about && outputs.length === 0) ? await this.changes() : [];
    const documents = outputs.map(({ name, path }) => [name, fingerprint(this.step, path)]);
    return hashOf(JSON.stringify([judgement, documents, code.map(({ path, hash }) => [path, hash])]));
  }
}
