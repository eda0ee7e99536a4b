// Which ssh command git would run, and whether we may add connection sharing to it.
import { execFile } from 'node:child_process';
import path from 'node:path';
import { readBytesIfExists } from '../files/disk.js';
import { shellWord } from '../support/words.js';
import { findGitDirs } from './git-dir.js';
import { gitAnswer } from './run.js';
import type { RemoteAddress } from './url.js';

const PATIENCE_MS = 5_000;

/** Runs an ssh command line as git does, through the shell, with `args` as plain words. Empty when it fails. */
export function runSsh(command: string, args: readonly string[]): Promise<string> {
  return new Promise((resolve) => {
    const child = execFile('sh', ['-c', `exec ${command} "$@"`, 'sh', ...args], { timeout: PATIENCE_MS }, (error, stdout) =>
      resolve(error ? '' : stdout),
    );
    child.stdin?.end();
  });
}

/** Returns a function that gives the command for a git run in `cwd`, or undefined when that cannot be known. */
export function sshCommands(): (cwd: string, isClone: boolean) => Promise<string | undefined> {
  const { GIT_SSH_COMMAND, GIT_SSH } = process.env;
  const fallback = GIT_SSH ? shellWord(GIT_SSH) : 'ssh';
  let userConfig: Promise<string | undefined> | undefined;
  return async (cwd, isClone) => {
    if (GIT_SSH_COMMAND) return GIT_SSH_COMMAND;
    userConfig ??= gitAnswer('/', ['config', '-z', '--get-regexp', '^(core\\.sshcommand|includeif\\..*)$']);
    const entries = ((await userConfig) ?? '').split('\0');
    const isConditional = entries.some((entry) => entry.startsWith('includeif.'));
    // A repo can have a key of its own, and then must not ride on another's connection.
    const dirs = isClone ? undefined : findGitDirs(cwd);
    const own = dirs && readBytesIfExists(path.join(dirs.common, 'config'))?.toString();
    if (isConditional && isClone) return undefined;
    if (isConditional || /sshcommand|\[include|worktreeconfig/i.test(own ?? ''))
      return (await gitAnswer(cwd, ['config', 'core.sshCommand'])) ?? fallback;
    return entries.findLast((entry) => entry.startsWith('core.sshcommand\n'))?.replace(/^.*\n/, '') ?? fallback;
  };
}

/** True for OpenSSH, when the user has set up no sharing of their own for this host. */
export async function mayShare(command: string, { user, host, port }: RemoteAddress): Promise<boolean> {
  const isPlainSsh = /^(\S*\/)?ssh( [^;&|#\n]*)?$/.test(command.trim());
  if (!isPlainSsh || /control(master|path)/i.test(command)) return false;
  const destination = `${user ? `${user}@` : ''}${host.replace(/^\[|\]$/g, '')}`;
  const settings = await runSsh(command, ['-G', ...(port ? ['-p', port] : []), destination]);
  return /^controlmaster false$/m.test(settings) && !/^controlpath /m.test(settings);
}
