import { tryGit } from './run.js';

export interface IgnoreRule {
  /** The file that holds the rule, as git names it. */
  source: string;
  line: number;
  pattern: string;
}

/** For each of `paths` that git ignores, the rule that decides so. The paths need not exist. A tracked file is not ignored. */
export async function ignoreRules(checkout: string, paths: readonly string[]): Promise<Map<string, IgnoreRule>> {
  const rules = new Map<string, IgnoreRule>();
  if (paths.length === 0) return rules;
  // With `./` before it, a name that starts with a colon is not pathspec magic.
  const input = paths.map((file) => `./${file}\0`).join('');
  const { stdout } = await tryGit(checkout, ['check-ignore', '-z', '--verbose', '--stdin'], { input });
  for (const [, source = '', line, pattern = '', file = ''] of stdout.matchAll(/([^\0]*)\0(\d+)\0([^\0]*)\0\.\/([^\0]*)\0/g)) {
    if (!pattern.startsWith('!')) rules.set(file, { source, line: Number(line), pattern });
  }
  return rules;
}
