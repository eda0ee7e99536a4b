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
  for (let rest = paths; rest.length > 0; ) {
    // With `./` before it, a name that starts with a colon is not pathspec magic.
    const input = rest.map((file) => `./${file}\0`).join('');
    const { stdout, stderr } = await tryGit(checkout, ['check-ignore', '-z', '--verbose', '--non-matching', '--stdin'], {
      input,
    });
    const answers = [...stdout.matchAll(/([^\0]*)\0(\d*)\0([^\0]*)\0\.\/([^\0]*)\0/g)];
    for (const [, source = '', line, pattern = '', file = ''] of answers) {
      if (pattern && !pattern.startsWith('!')) rules.set(file, { source, line: Number(line), pattern });
    }
    // Git gives up at a path behind a link or in a submodule, so we go on after that one.
    const stoppedAt = rest[answers.length];
    rest = stoppedAt !== undefined && stderr.includes(stoppedAt) ? rest.slice(answers.length + 1) : [];
  }
  return rules;
}
