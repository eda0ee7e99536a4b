import { Draft } from '../files/draft.js';
import { strayGitlinks } from '../git/gitlinks.js';
import { git, gitAnswer } from '../git/run.js';
import { stagedSource } from '../git/staged-source.js';
import { type ErrorInfo, errorInfo } from '../support/errors.js';
import { shellWord, someOf } from '../support/words.js';
import { deriveTrackedFiles } from '../sync/derive.js';
import { ignoredAmong } from '../sync/ignored-files.js';
import { LAYOUT } from '../workspace/layout.js';

async function staleFiles(draft: Draft): Promise<ErrorInfo[]> {
  if (!draft.exists(LAYOUT.lock)) return [];
  try {
    await deriveTrackedFiles(draft, { staged: true });
  } catch (error) {
    return [errorInfo(error)];
  }
  const { changes, problems } = draft.plan();
  const differing = changes.filter((change) => !change.local).map((change) => change.path);
  const ignored = await ignoredAmong(draft.root, differing);
  const errors: ErrorInfo[] = [...problems.filter((problem) => problem.level === 'error'), ...ignored];
  const stale = differing.filter((file) => !ignored.some(({ files }) => files.includes(file)));
  if (stale.length === 0) return errors;
  return [
    ...errors,
    {
      code: 'stale',
      message: `Generated files are out of date: ${someOf(stale)}.`,
      hint: 'Run `yarn metarepo sync`, and stage what it changes.',
    },
  ];
}

/** Why the staged files may not be committed. `indexFile` is the hook's GIT_INDEX_FILE. */
export async function checkCommit(root: string, indexFile: string | undefined): Promise<ErrorInfo[]> {
  const staged = await stagedSource(root, indexFile);
  const unstage = (file: string): string => `Run \`git rm --cached -f ${shellWord(file)}\`. It stays on disk.`;
  const credentials = staged.kind(LAYOUT.credentials) ? [LAYOUT.credentials] : [];
  return [
    ...credentials.map((file) => ({
      code: 'credentials',
      message: `${file} holds credentials, and is staged.`,
      hint: unstage(file),
    })),
    ...strayGitlinks(staged.gitlinks, staged.read('.gitmodules')?.toString()).map((clone) => ({
      code: 'gitlink',
      message: `The clone ${clone} is staged as a gitlink.`,
      hint: unstage(clone),
    })),
    ...(await staleFiles(new Draft(root, staged))),
  ];
}

/** Why commits may not be pushed. `updates` is what git gives a pre-push hook on stdin. */
export async function checkPush(root: string, updates: string): Promise<ErrorInfo[]> {
  const pushed = [...updates.matchAll(/^\S+ ([0-9a-f]+) /gm)].map((match) => match[1] ?? '');
  const tips =
    pushed.length > 0 ? pushed.filter((id) => /[^0]/.test(id)) : [await gitAnswer(root, ['rev-parse', '--verify', 'HEAD'])];
  if (!tips[0]) return [];
  const filter = ['--full-history', '--diff-filter=AM', '--no-patch', '--no-show-signature', '--format=%h'];
  const commit = (await git(root, ['log', ...filter, ...(tips as string[]), '--not', '--remotes', '--', LAYOUT.credentials]))
    .split('\n')
    .at(-1);
  if (!commit) return [];
  const hint = `Take the file out of history with \`git rebase -i ${commit}~\`, then push again.`;
  return [{ code: 'credentials', message: `Commit ${commit} holds ${LAYOUT.credentials}.`, hint }];
}
