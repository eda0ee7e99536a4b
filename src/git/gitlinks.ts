import { gitList } from './run.js';

/** The paths at which the index holds another repo's commit. */
export async function listGitlinks(checkout: string): Promise<string[]> {
  const staged = await gitList(checkout, ['ls-files', '-z', '--stage']);
  return staged.filter((entry) => entry.startsWith('160000 ')).map((entry) => entry.slice(entry.indexOf('\t') + 1));
}

/** Those of `gitlinks` that .gitmodules does not declare: clones that were added by mistake. */
export function strayGitlinks(gitlinks: readonly string[], gitmodules = ''): string[] {
  const declared = [...gitmodules.matchAll(/^\s*path\s*=\s*"?(.*?)"?\s*$/gm)].map(([, path]) => path);
  return gitlinks.filter((path) => !declared.includes(path));
}
