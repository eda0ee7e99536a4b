import type { RepoRun } from '../../../across/exec.js';
import type { ErrorInfo } from '../../../support/errors.js';
import { plural, shellWord, someOf } from '../../../support/words.js';
import type { TreeResult } from '../../../trees/create.js';
import type { Terminal } from '../../command.js';
import type { Output } from '../../output.js';
import { printFocus } from '../../print.js';
import { printOutcomes } from '../../print-outcomes.js';

export const TREE = { name: { summary: 'The tree (default: the one you are in)', optional: true, value: 'tree' } } as const;
export const INSTALL = { install: { type: 'boolean', summary: "Then install each repo's dependencies" } } as const;

type Built = TreeResult & { install?: RepoRun[] };

/** A failed install leaves the tree, which is whole, in place. */
export async function thenInstall(tree: TreeResult, install: boolean, terminal: Terminal): Promise<Built> {
  if (!install || tree.repos.length === 0) return tree;
  const [{ installDependencies }, { liveOutput }] = await Promise.all([
    import('../../../trees/install.js'),
    import('../../live-output.js'),
  ]);
  return { ...tree, install: await installDependencies(tree, liveOutput(terminal)) };
}

export function printBuilt(result: Built, out: Output, done: string): void {
  printFocus(result, out);
  printOutcomes(result.repos, out);
  printOutcomes(
    (result.install ?? []).map((run) => (run.outcome === 'succeeded' ? { ...run, outcome: 'installed' } : run)),
    out,
  );
  const { carried } = result;
  if (carried[0])
    out.line({
      text: `Copied ${plural(carried.length, 'uncommitted file')} of the workspace: ${someOf(carried, 3)}.`,
      tone: 'dim',
    });
  out.line(done);
}

export function printNewTree(result: Built, out: Output): void {
  printBuilt(result, out, `The tree ${result.name} is ready, on the branch ${result.branch}:`);
  out.line({ text: `  cd ${shellWord(result.path)}`, tone: 'accent' });
}

export function installFailure({ install = [] }: Built): ErrorInfo | undefined {
  const failed = install.filter(({ outcome }) => outcome === 'failed').map(({ name }) => name);
  const hint = 'The tree is ready otherwise. Put that right, and install there.';
  return failed[0] ? { code: 'install-failed', message: `The install failed in ${someOf(failed)}.`, hint } : undefined;
}
