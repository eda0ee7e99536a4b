import { unique } from '../support/collections.js';
import { LocalState } from '../workspace/local-state.js';
import type { Repo } from '../workspace/registry.js';
import { hasSelectors, lookUpRepos, type SelectionFlags } from '../workspace/selection.js';
import type { Workspace } from '../workspace/workspace.js';

type Checkout = Required<Omit<SelectionFlags, 'all'>>;

/** A partial checkout is kept as the words that chose it, so that a repo added to its group later is cloned too. */
const checkoutState = new LocalState<Checkout>('checkout', { repo: [], group: [], tag: [], exclude: [] });

/** Each `setup` with a selection adds to the checkout. `--all` makes it whole again. */
export function rememberCheckout(root: string, flags: SelectionFlags): void {
  if (!flags.all && !hasSelectors(flags) && !flags.exclude?.length) return;
  const before = flags.all ? { repo: [], group: [], tag: [], exclude: [] } : checkoutState.read(root);
  const [repo = [], group = [], tag = []] = (['repo', 'group', 'tag'] as const).map((kind) =>
    unique([...before[kind], ...(flags[kind] ?? [])]),
  );
  const named = [flags.repo, flags.group, flags.tag].flat();
  const exclude = unique([...before.exclude.filter((word) => !named.includes(word)), ...(flags.exclude ?? [])]);
  checkoutState.write(root, { repo, group, tag, exclude });
}

/** Whether a repo belongs in this machine's checkout. Names that have left the registry count for nothing. */
export function wantedHere(workspace: Workspace): (repo: Repo) => boolean {
  const checkout = checkoutState.read(workspace.root);
  const chosen = (['repo', 'group', 'tag'] as const).flatMap((kind) =>
    checkout[kind].flatMap((word) => lookUpRepos(workspace, word, [kind]) ?? []),
  );
  const wanted = new Set(hasSelectors(checkout) ? chosen : workspace.repos);
  for (const repo of checkout.exclude.flatMap((word) => lookUpRepos(workspace, word) ?? [])) wanted.delete(repo);
  return (repo) => wanted.has(repo);
}
