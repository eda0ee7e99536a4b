import { isCheckout } from '../../git/git-dir.js';
import { git } from '../../git/run.js';
import { errorInfo } from '../../support/errors.js';
import { isOlder } from '../../upgrade/versions.js';
import { type Finding, finding } from '../check.js';

/** git 2.28 brought `init --initial-branch`. */
const OLDEST = { Node: '20', git: '2.28' };

function versionFindings(program: keyof typeof OLDEST, version: string): Finding[] {
  if (!isOlder(version, OLDEST[program])) return [];
  const hint = `Install ${program} ${OLDEST[program]} or later.`;
  return [finding('error', `old-${program.toLowerCase()}`, `${program} ${version} is too old.`, hint)];
}

export async function machineFindings(root: string): Promise<Finding[]> {
  const findings = versionFindings('Node', process.versions.node);
  try {
    findings.push(...versionFindings('git', (await git(root, ['--version'])).replace('git version ', '')));
    // This fails when git distrusts the folder's owner, or its configuration is broken.
    if (isCheckout(root)) await git(root, ['rev-parse', '--git-dir']);
    else
      findings.push(finding('warning', 'not-a-repo', 'The workspace is not a git repo.', 'Run `git init`, then `yarn setup`.'));
  } catch (error) {
    findings.push({ level: 'error', ...errorInfo(error) });
  }
  return findings;
}
