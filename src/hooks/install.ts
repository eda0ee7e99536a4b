import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { listIfExists } from '../files/disk.js';
import { gitEnvironment } from '../git/environment.js';
import { findGitDirs, type GitDirs } from '../git/git-dir.js';
import { diskFault, gitAnswer } from '../git/run.js';
import { type ErrorInfo, errorInfo, failure, MetarepoError } from '../support/errors.js';
import { oneLine } from '../support/words.js';
import { RUNTIME_FOLDER } from '../workspace/assets.js';
import { LAYOUT } from '../workspace/layout.js';

export interface HooksResult {
  /** `foreign`: git is set to use other hooks, which we keep. */
  outcome: 'installed' | 'present' | 'missing' | 'foreign' | 'unavailable';
  detail?: string;
  hint?: string;
}

const HOOKS_PATH = `${LAYOUT.hooks}/_`;
/** There from before the first hook is written until after the last, so that half an install does not pass for a whole one. */
const UNFINISHED = `${HOOKS_PATH}/unfinished`;

/** Whether git runs our hooks in this checkout. Changes nothing. */
export async function inspectHooks(root: string): Promise<HooksResult> {
  if (!findGitDirs(root))
    return { outcome: 'unavailable', detail: 'the workspace is not a git repo', hint: 'Run `git init`, then `yarn setup`.' };
  if (!fs.existsSync(path.join(root, LAYOUT.hooks))) {
    return { outcome: 'unavailable', detail: `there is no ${LAYOUT.hooks} folder`, hint: 'Run `metarepo upgrade --restore`.' };
  }
  const configured = await gitAnswer(root, ['config', 'core.hooksPath']);
  if (configured && path.resolve(root, configured) !== path.resolve(root, HOOKS_PATH)) {
    const hint = `Call the scripts in ${LAYOUT.hooks} from those hooks, or run \`git config core.hooksPath ${HOOKS_PATH}\` and \`yarn setup\`.`;
    return { outcome: 'foreign', detail: `core.hooksPath is already set to ${configured}, and was kept`, hint };
  }
  const has = (file: string): boolean => fs.existsSync(path.join(root, file));
  if (configured && has(`${HOOKS_PATH}/h`) && !has(UNFINISHED)) return { outcome: 'present' };
  return { outcome: 'missing', detail: 'they are not installed in this checkout', hint: 'Run `yarn setup`.' };
}

/** Setting core.hooksPath would silence the hooks in .git/hooks, such as Git LFS's, so ours call them first. */
function keepExistingHooks(root: string, dirs: GitDirs): void {
  for (const { name } of listIfExists(path.join(dirs.common, 'hooks')).filter(
    (entry) => /^[a-z-]+$/.test(entry.name) && !entry.isDirectory(),
  )) {
    const script = [
      '#!/usr/bin/env sh',
      `own="$(git rev-parse --git-common-dir)/hooks/${name}"`,
      '[ ! -x "$own" ] || "$own" "$@" || exit $?',
      '. "$(dirname "$0")/h"',
    ];
    fs.writeFileSync(path.join(root, HOOKS_PATH, name), `${script.join('\n')}\n`, { mode: 0o755 });
  }
}

async function runHusky(root: string): Promise<void> {
  const args = [path.join(RUNTIME_FOLDER, 'run-husky.mjs'), LAYOUT.hooks];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: root, env: gitEnvironment() }).catch((error) => {
    const stderr = String(error.stderr || error.message);
    throw (
      diskFault({ stderr, exitCode: 1 }) ?? failure('no-hooks', oneLine(stderr, 200), 'Put that right, then run `yarn setup`.')
    );
  });
  if (stdout) throw new MetarepoError(JSON.parse(stdout) as ErrorInfo, 1);
}

export async function installHooks(root: string): Promise<HooksResult> {
  const state = await inspectHooks(root);
  const dirs = findGitDirs(root);
  if (state.outcome !== 'missing' || !dirs) return state;
  if (process.env.HUSKY === '0')
    return { outcome: 'unavailable', detail: 'HUSKY=0 is set', hint: 'To have them, run `yarn setup` without it.' };
  try {
    fs.mkdirSync(path.join(root, HOOKS_PATH), { recursive: true });
    fs.writeFileSync(path.join(root, HOOKS_PATH, '.gitignore'), '*');
    fs.writeFileSync(path.join(root, UNFINISHED), '');
    await runHusky(root);
    keepExistingHooks(root, dirs);
    fs.rmSync(path.join(root, UNFINISHED));
  } catch (error) {
    const { message, hint } = errorInfo(error);
    return { outcome: 'unavailable', detail: message.replace(/\.$/, ''), hint };
  }
  return { outcome: 'installed' };
}
