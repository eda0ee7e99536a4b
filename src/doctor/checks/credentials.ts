import { Draft } from '../../files/draft.js';
import { isWithin } from '../../files/paths.js';
import { isCheckout } from '../../git/git-dir.js';
import { git, gitAnswer, gitList } from '../../git/run.js';
import { MAP_FOLDER } from '../../map/store.js';
import { findSecrets } from '../../redaction/redact.js';
import { isSecretFile } from '../../redaction/secret-files.js';
import { readRedactionSettings } from '../../redaction/settings.js';
import { plural, shellWord } from '../../support/words.js';
import { LAYOUT } from '../../workspace/layout.js';
import { isForeignSkillFile, readLock } from '../../workspace/lock-file.js';
import type { Workspace } from '../../workspace/workspace.js';
import { type Finding, finding } from '../check.js';
import { readPage } from '../read-page.js';
import { ignoredBySettings } from '../settings.js';

const REPLACE = 'If it was ever pushed, replace those credentials.';

function trackedFile(path: string): Finding {
  const hint = `Run \`git rm --cached ${shellWord(path)}\`, which leaves it on disk, and keep it in .gitignore. ${REPLACE}`;
  if (path !== LAYOUT.credentials)
    return finding('warning', 'tracked-credentials', `${path} is tracked, and such a file usually holds credentials.`, hint, {
      path,
    });
  // Without --force, git refuses if only the index has that content.
  const fix = ({ root }: Workspace): Promise<string> => git(root, ['rm', '--cached', '--quiet', '--', path]);
  return finding('error', 'tracked-credentials', `${path} holds credentials, and is tracked.`, hint, { path, fix });
}

async function inHistory(root: string): Promise<Finding[]> {
  const path = LAYOUT.credentials;
  const commit = await gitAnswer(root, ['log', '-1', '--no-show-signature', '--diff-filter=AM', '--format=%h', '--', path]);
  const hint = `${REPLACE} Then list the path under "doctor": { "ignore" } in ${LAYOUT.config}.`;
  return commit ? [finding('warning', 'credentials-in-history', `Commit ${commit} holds ${path}.`, hint, { path })] : [];
}

/** Looks at the workspace's own tracked files. It names the place of a secret, never its value. */
export async function checkCredentials(workspace: Workspace): Promise<Finding[] | undefined> {
  const { root } = workspace;
  if (!isCheckout(root)) return undefined;
  const isIgnored = ignoredBySettings(workspace);
  const lock = readLock(new Draft(root));
  const settings = readRedactionSettings(root);
  const tracked = await gitList(root, ['ls-files', '-z', '--', '.', `:!${LAYOUT.runtime}`, `:!${LAYOUT.lock}`]);
  const findings = tracked.flatMap((path): Finding[] => {
    if (path === LAYOUT.credentials) return [trackedFile(path)];
    if (isIgnored(path)) return [];
    const found = findSecrets(readPage(root, path) ?? '', { file: path, settings, only: ['credential'] });
    // Published skills are full of made-up passwords, and the map lists fields such as "password" beside their types.
    const namesMeanLittle = isForeignSkillFile(lock, path) || isWithin(path, MAP_FOLDER);
    const [first, ...more] = found.filter(({ rule }) => rule !== 'secret-assignment' || !namesMeanLittle);
    if (!first) return isSecretFile(path) ? [trackedFile(path)] : [];
    const others = more.length > 0 ? `, and ${plural(more.length, 'other line')} too` : '';
    const message = `${path}:${first.line} looks like a credential (${first.rule})${others}.`;
    const hint = `Move it to an environment variable. ${REPLACE} If it is none, list the file under "doctor": { "ignore" } in ${LAYOUT.config}.`;
    return [finding(isSecretFile(path) ? 'error' : 'warning', 'tracked-credentials', message, hint, { path, line: first.line })];
  });
  return tracked.includes(LAYOUT.credentials) || isIgnored(LAYOUT.credentials)
    ? findings
    : [...findings, ...(await inHistory(root))];
}
