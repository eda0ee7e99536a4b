// Many people's own ignore rules name .claude/, CLAUDE.md or .vscode/, and `git add` then passes over our files in silence.
import { ignoreRules } from '../git/ignored.js';
import { groupBy } from '../support/collections.js';
import type { ErrorInfo } from '../support/errors.js';
import { shellWord, someOf } from '../support/words.js';
import { readProvisional } from './provisional.js';

const MOST_NAMED = 8;

export interface IgnoredFiles extends ErrorInfo {
  files: string[];
}

/** Those of `files` that belong in the workspace's history but that git ignores, rule by rule. */
export async function ignoredAmong(root: string, files: readonly string[]): Promise<IgnoredFiles[]> {
  const provisional = readProvisional(root);
  const rules = await ignoreRules(
    root,
    files.filter((file) => !provisional[file]),
  );
  const byRule = groupBy([...rules], ([, { source, line, pattern }]) => `"${pattern}" in ${source}:${line}`);
  return [...byRule].map(([rule, entries]) => {
    const ignored = entries.map(([file]) => file);
    const { source, pattern } = entries[0]?.[1] ?? {};
    const cure = source === '.gitignore' ? 'Take that rule out' : `Put the line \`!${pattern}\` at the top of .gitignore`;
    const once = ignored.length > MOST_NAMED ? '' : ` For this once: \`git add -f ${ignored.map(shellWord).join(' ')}\`.`;
    return {
      code: 'ignored',
      message: `The rule ${rule} keeps ${someOf(ignored)} out of commits, so teammates would not get ${ignored.length > 1 ? 'them' : 'it'}.`,
      hint: `${cure}, then run \`git add\` again.${once}`,
      files: ignored,
    };
  });
}
