// Opt-in git hooks in the clones. A repo's own hooks keep running, and nothing that it tracks is touched.
import fs from 'node:fs';
import path from 'node:path';
import { isInside, lstatIfExists, readBytesIfExists, writeFileAtomic } from '../files/disk.js';
import { upToRoot } from '../files/paths.js';
import { findGitDirs } from '../git/git-dir.js';
import { git, tryGit } from '../git/run.js';
import { type ErrorInfo, errorInfo } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { shellWord } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { cloneFolder, openWorkspace, type Workspace } from '../workspace/workspace.js';

const [BEGIN, END] = ['# metarepo:begin map', '# metarepo:end map'];
const OUR_BLOCK = new RegExp(`^${BEGIN}\\n[\\s\\S]*?^${END}\\n`, 'm');
const SHEBANG = '#!/bin/sh\n';
const SHELL_SCRIPT = /^#![^\n\r]*\b(ba|da|z|k)?sh\b[^\n\r]*\n/;
/** A hook in another language is set aside under this ending, and run after ours. */
const SET_ASIDE = '.before-metarepo';
const HAND_OVER = `exec "$0${SET_ASIDE}" "$@"\n`;

/** Both do nothing in a clone that has left its workspace, or without Node. */
function blocksFor(repo: Repo): Record<string, string> {
  const find = `metarepo_script="$(git rev-parse --git-common-dir)/../${upToRoot(repo.path)}scripts/metarepo.mjs"`;
  const whenPresent = 'if [ -f "$metarepo_script" ] && command -v node >/dev/null; then';
  const run = (hook: string): string => `node "$metarepo_script" map ${hook} -- ${shellWord(repo.path)}`;
  const block = (...lines: string[]): string => `${[BEGIN, find, whenPresent, ...lines, 'fi', END].join('\n')}\n`;
  return {
    'post-commit': block(`  ${run('post-commit')} </dev/null || true`),
    'pre-push': block(
      '  metarepo_refs=$(cat)',
      `  printf '%s\\n' "$metarepo_refs" | ${run('pre-push')} || exit 1`,
      '  # The rest of this hook reads the same input.',
      '  [ -z "$metarepo_refs" ] || exec <<METAREPO_REFS\n$metarepo_refs\nMETAREPO_REFS',
    ),
  };
}

// Latin-1 keeps every byte of someone else's script as it is.
const read = (file: string): string | undefined => readBytesIfExists(file)?.toString('latin1');
const write = (file: string, script: string): void => writeFileAtomic(file, Buffer.from(script, 'latin1'), 0o755);

function install(file: string, written: string): boolean {
  const [stats, script = SHEBANG, block] = [lstatIfExists(file), read(file), Buffer.from(written).toString('latin1')];
  if (script.includes(block)) return false;
  const isEditable = !stats || (stats.isFile() && (process.platform === 'win32' || (stats.mode & 0o100) !== 0));
  const shebang = isEditable ? SHELL_SCRIPT.exec(script)?.[0] : undefined;
  if (shebang) write(file, shebang + block + script.slice(shebang.length).replace(OUR_BLOCK, ''));
  else {
    fs.renameSync(file, file + SET_ASIDE);
    write(file, `${SHEBANG}${block}[ ! -x "$0${SET_ASIDE}" ] || ${HAND_OVER}`);
  }
  return true;
}

function uninstall(file: string): boolean {
  const script = read(file) ?? '';
  if (!OUR_BLOCK.test(script)) return false;
  const rest = script.replace(OUR_BLOCK, '');
  if (rest.endsWith(HAND_OVER) && rest.split('\n').length === 3 && lstatIfExists(file + SET_ASIDE))
    fs.renameSync(file + SET_ASIDE, file);
  else if (rest === SHEBANG) fs.rmSync(file);
  else write(file, rest);
  return true;
}

export interface RepoHooksOptions extends WorkspaceOptions, SelectionFlags {
  remove?: boolean;
}

export interface RepoHooksResult {
  repos: {
    name: string;
    path: string;
    outcome: 'installed' | 'removed' | 'unchanged' | 'skipped' | 'failed';
    detail?: string;
    error?: ErrorInfo;
  }[];
  focus?: string[];
}

async function changeHooks(
  workspace: Workspace,
  repo: Repo,
  remove: boolean,
): Promise<Pick<RepoHooksResult['repos'][number], 'outcome' | 'detail'>> {
  const folder = cloneFolder(workspace, repo);
  const dirs = findGitDirs(folder);
  if (!dirs) return { outcome: 'skipped', detail: 'it is not cloned' };
  const hooks = path.resolve(folder, await git(folder, ['rev-parse', '--git-path', 'hooks']));
  const blocks = Object.entries(blocksFor(repo)).map(([name, block]) => ({ file: path.join(hooks, name), block }));
  if (remove) return { outcome: blocks.filter(({ file }) => uninstall(file)).length > 0 ? 'removed' : 'unchanged' };
  // Husky's folder lies in the working tree, but git ignores it.
  const isIgnored = async (): Promise<boolean> =>
    isInside(folder, hooks) && (await tryGit(folder, ['check-ignore', '-q', path.join(hooks, 'pre-push')])).ok;
  if (lstatIfExists(hooks)?.isSymbolicLink() || (!isInside(dirs.common, hooks) && !(await isIgnored())))
    return {
      outcome: 'skipped',
      detail: 'its hooks are tracked or shared with other repos. Run `metarepo contracts diff` from them',
    };
  const blocked = blocks.find(({ file }) => lstatIfExists(file + SET_ASIDE) && !OUR_BLOCK.test(read(file) ?? ''));
  if (blocked)
    return { outcome: 'skipped', detail: `${path.basename(blocked.file)}${SET_ASIDE} is in the way in its hooks folder` };
  return { outcome: blocks.filter(({ file, block }) => install(file, block)).length > 0 ? 'installed' : 'unchanged' };
}

/** Installs or removes, on this machine, a refresh after each commit and a gate before each push. */
export async function repoHooks(options: RepoHooksOptions = {}): Promise<RepoHooksResult> {
  const workspace = openWorkspace(options);
  const { repos, focus } = selectRepos(workspace, options);
  const results = await mapParallel(repos, LOCAL_JOBS, async (repo) => ({
    name: repo.name,
    path: repo.path,
    ...(await changeHooks(workspace, repo, !!options.remove).catch((error) => ({
      outcome: 'failed' as const,
      error: errorInfo(error),
    }))),
  }));
  return { repos: results, focus };
}
