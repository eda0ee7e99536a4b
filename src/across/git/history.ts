// Questions about commits that stand between a command and the loss, or the return, of someone's work.
import { git, gitAnswer } from '../../git/run.js';
import { plural } from '../../support/words.js';
import { shortRef } from './start-point.js';

/** The newest commit of `tip` that no remote, tag or pin holds, nor any of `holders`. */
export async function strayCommit(folder: string, tip: string, ...holders: string[]): Promise<string | undefined> {
  const elsewhere = ['--remotes', '--tags', '--glob=refs/metarepo/*', ...holders];
  return (await git(folder, ['rev-list', '-1', '--ignore-missing', tip, '--not', ...elsewhere, '--'])) || undefined;
}

/**
 * Says so if a force-push took commits off `upstream` that HEAD still has. A rebase would bring them back, though they
 * may hold a secret, and dropping them could lose the only copy. So the choice is left to the user.
 */
export async function withdrawnFrom(folder: string, upstream: string): Promise<{ detail: string; hint: string } | undefined> {
  const fork = await gitAnswer(folder, ['merge-base', '--fork-point', upstream, 'HEAD']);
  if (!fork) return undefined;
  const unmatched = ['--no-merges', '--cherry-pick', '--right-only', `${upstream}...${fork}`];
  const count = Number(await git(folder, ['rev-list', '--count', ...unmatched, '--']));
  if (count === 0) return undefined;
  const name = shortRef(upstream);
  return {
    detail: `${name} was rewritten, and dropped ${plural(count, 'commit')} that this branch has`,
    hint: `There, run \`git rebase --fork-point ${name}\` to drop the same. To keep all, run \`git rebase ${name}\` and \`git push\`.`,
  };
}
