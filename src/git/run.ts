// Spawns git directly: simple-git and execa cost more per call than the git commands on our hot paths.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { DISK_HINTS, failure, type MetarepoError, systemCode } from '../support/errors.js';
import { killTree, killWithUs } from '../support/processes.js';
import { oneLine } from '../support/words.js';
import { gitEnvironment } from './environment.js';
import { hideCredentials } from './url.js';

export interface GitOptions {
  input?: string | Buffer;
  env?: NodeJS.ProcessEnv;
  /**
   * For commands that reach a remote. Git then runs without a terminal, so ssh cannot prompt, and is
   * stopped with all it started when it prints nothing for this long.
   */
  silenceSeconds?: number;
  /** For a quiet command that rewrites a working tree: it runs to its end even if we are interrupted or killed. */
  uninterruptible?: boolean;
}

export interface GitResult {
  ok: boolean;
  exitCode: number | null;
  timedOut: boolean;
  stdout: string;
  stdoutBytes: Buffer;
  stderr: string;
}

const KEPT_STDERR = 16_384;
const GRACE_MS = 1_000;

let batch: NodeJS.ProcessEnv | undefined;
/** Copying `process.env` is slow enough to show at 100 repos, so calls close together share one copy. */
function sharedEnvironment(): NodeJS.ProcessEnv {
  if (!batch) {
    batch = gitEnvironment();
    setImmediate(() => {
      batch = undefined;
    });
  }
  return batch;
}

/** Runs git in `cwd`. A non-zero exit is a result, not an error. */
export function tryGit(cwd: string, args: readonly string[], options: GitOptions = {}): Promise<GitResult> {
  const { input, silenceSeconds } = options;
  return new Promise((resolve, reject) => {
    const child = spawn('git', args, {
      cwd,
      env: options.env ? { ...sharedEnvironment(), ...options.env } : sharedEnvironment(),
      stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
      detached: (silenceSeconds !== undefined || options.uninterruptible) && process.platform !== 'win32',
      windowsHide: true,
    });
    const chunks: Buffer[] = [];
    let stderr = '';
    let timedOut = false;
    let silence: NodeJS.Timeout | undefined;
    let grace: NodeJS.Timeout | undefined;
    if (silenceSeconds !== undefined) {
      killWithUs(child);
      silence = setTimeout(() => {
        timedOut = true;
        // SIGTERM first lets git remove its lock files.
        killTree(child);
        grace = setTimeout(() => killTree(child, 'SIGKILL'), GRACE_MS);
      }, silenceSeconds * 1000);
      child.on('exit', () => {
        clearTimeout(silence);
        clearTimeout(grace);
        if (timedOut) killTree(child, 'SIGKILL');
        // An ssh master or credential daemon may outlive git and hold its stderr open.
        grace = setTimeout(() => child.stderr?.destroy(), GRACE_MS / 4);
      });
    }
    const heard = (): unknown => timedOut || child.exitCode !== null || silence?.refresh();
    child.stdout?.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      heard();
    });
    child.stderr?.setEncoding('utf8').on('data', (chunk: string) => {
      stderr = (stderr + chunk).slice(-KEPT_STDERR);
      heard();
    });
    child.stdin?.on('error', () => {}).end(input);
    child.on('error', (error) => {
      if (systemCode(error) !== 'ENOENT') reject(error);
      else if (existsSync(cwd)) reject(failure('git-missing', 'git was not found.', 'Install git and put it on the PATH.'));
      else reject(failure('folder-missing', `${cwd} does not exist.`, 'Run `yarn setup` to clone what is missing.'));
    });
    child.on('close', (exitCode) => {
      clearTimeout(silence);
      clearTimeout(grace);
      const stdoutBytes = Buffer.concat(chunks);
      resolve({
        ok: exitCode === 0,
        exitCode,
        timedOut,
        stderr,
        stdoutBytes,
        get stdout(): string {
          return stdoutBytes.toString();
        },
      });
    });
  });
}

const NOISE =
  /^(hint:|Cloning into|From |remote: *($|Enumerating|Counting|Compressing|Total)|(Receiving|Resolving|Unpacking|Updating) \w+:|Warning: Permanently added|@+$)/;

type Complaining = Pick<GitResult, 'stderr' | 'exitCode'>;

/** The line of git's error output that says why. */
export function gitComplaint({ stderr, exitCode }: Complaining): string {
  const lines = stderr.split(/[\r\n]+/).filter((line) => line.trim() && !NOISE.test(line));
  const fatal = lines.find((line) => /^(fatal|error):/i.test(line) && !line.includes('Could not read from remote'));
  const line = fatal ?? lines[0] ?? `git exited with ${exitCode ?? 'a signal'}`;
  return oneLine(hideCredentials(line.replace(/^(fatal|error): /i, '')), 300);
}

const DISK_FAULTS: [RegExp, string][] = [
  [/No space left on device|Out of diskspace/, DISK_HINTS.ENOSPC],
  [/quota exceeded/, DISK_HINTS.EDQUOT],
  [/Read-only file system/, DISK_HINTS.EROFS],
  [/: Permission denied$|insufficient permission for adding|unable to create directory for/, DISK_HINTS.EACCES],
  // Git gives no cause when a write falls short.
  [/(unable to|failed to|couldn't|could not) write (file |new[ _]|')/i, DISK_HINTS.ENOSPC.replace('is full', 'is probably full')],
];

/** The error for a git command that this machine's disk refused. Undefined for any other cause. */
export function diskFault({ stderr, exitCode }: Complaining): MetarepoError | undefined {
  const lines = stderr.split(/[\r\n]+/).filter((line) => !/^(remote|ssh):/.test(line));
  for (const [pattern, hint] of DISK_FAULTS) {
    const line = lines.find((text) => pattern.test(text));
    if (line) return failure('system-error', gitComplaint({ stderr: line.replace(/^warning: /, ''), exitCode }), hint);
  }
  return undefined;
}

/** The error for a git command that failed. `hint` is for a cause that we do not know. */
export function gitFailure(result: Complaining, hint: string): MetarepoError {
  return diskFault(result) ?? failure('git-failed', gitComplaint(result), hint);
}

/** Runs git and returns its output without the last line end. Throws when git fails. */
export async function git(cwd: string, args: readonly string[], options: GitOptions = {}): Promise<string> {
  const result = await tryGit(cwd, args, options);
  if (!result.ok) throw gitFailure(result, `Run \`git status\` in ${cwd} to see what is wrong.`);
  return result.stdout.replace(/\n$/, '');
}

/** The output of a git question that may have no answer, such as an unset config key. */
export async function gitAnswer(cwd: string, args: readonly string[], options: GitOptions = {}): Promise<string | undefined> {
  const result = await tryGit(cwd, args, options);
  return result.ok ? result.stdout.replace(/\n$/, '') : undefined;
}

/** The entries that a command prints with `-z`, which `args` must include. */
export async function gitList(cwd: string, args: readonly string[], options: GitOptions = {}): Promise<string[]> {
  return (await git(cwd, args, options)).split('\0').filter(Boolean);
}
