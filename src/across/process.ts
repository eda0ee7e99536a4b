// Runs users' own commands. execa costs several times as much per process, which shows at 100 repos.
import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { userEnvironment } from '../git/environment.js';
import { systemCode } from '../support/errors.js';
import { killTree, killWithUs } from '../support/processes.js';

export type Stream = 'stdout' | 'stderr';

export interface ProcessOptions {
  /** Default: `commandEnvironment()`. */
  env?: NodeJS.ProcessEnv;
  timeoutSeconds?: number;
  /** Stops the process and all that it started. */
  signal?: AbortSignal;
  /** Gets output as it comes, in whole lines, each with its line end. */
  onLines?(stream: Stream, lines: Buffer): void;
  /** Gives the process our terminal. Nothing is captured. */
  inherit?: boolean;
}

export interface ProcessResult {
  /** Null when it was killed or never started. */
  exitCode: number | null;
  /** Why there is no exit code. */
  ended?: 'timeout' | 'stopped' | 'signal' | 'not-found' | 'not-started';
  /** The last megabyte of each. */
  stdout: string;
  stderr: string;
  truncated: boolean;
  durationMs: number;
}

const KEPT_BYTES = 1024 * 1024;
const GRACE_MS = 2_000;
const NEWLINE = Buffer.from('\n');
/** What `yarn metarepo` or `npm run` says about the workspace's package, which a repo's own tools would take for theirs. */
const FROM_PACKAGE_MANAGER = /^(npm_(package_.*|lifecycle_.*|command|execpath|config_(local_prefix|argv|user_agent))|INIT_CWD)$/;

export function commandEnvironment(): NodeJS.ProcessEnv {
  const isLeak = ([name, value]: [string, string | undefined]): boolean =>
    FROM_PACKAGE_MANAGER.test(name) || (name === 'npm_config_registry' && /\.yarnpkg\./.test(value ?? ''));
  return Object.fromEntries(Object.entries(userEnvironment()).filter((variable) => !isLeak(variable)));
}

/** Keeps the end of a stream, and passes it on in whole lines. */
class Capture {
  truncated = false;
  private readonly chunks: Buffer[] = [];
  private size = 0;
  private partial: Buffer = Buffer.alloc(0);
  private readonly onLines: ((lines: Buffer) => void) | undefined;

  constructor(onLines?: (lines: Buffer) => void) {
    this.onLines = onLines;
  }

  add(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
    while (this.size - (this.chunks[0]?.length ?? 0) >= KEPT_BYTES) {
      this.size -= this.chunks.shift()?.length ?? 0;
      this.truncated = true;
    }
    if (!this.onLines) return;
    const pending = Buffer.concat([this.partial, chunk]);
    const end = pending.lastIndexOf(NEWLINE) + 1;
    if (end > 0) this.onLines(pending.subarray(0, end));
    this.partial = pending.subarray(end);
    if (this.partial.length > KEPT_BYTES) this.flush();
  }

  finish(): string {
    this.flush();
    return Buffer.concat(this.chunks).toString();
  }

  private flush(): void {
    if (this.partial.length > 0) this.onLines?.(Buffer.concat([this.partial, NEWLINE]));
    this.partial = Buffer.alloc(0);
  }
}

async function start(command: string | readonly string[], options: SpawnOptions): Promise<ChildProcess> {
  if (typeof command === 'string') return spawn(command, { ...options, shell: true });
  const [program = '', ...args] = command;
  // On Windows, npm and its like are .cmd files, which need a shell and its quoting.
  return (process.platform === 'win32' ? (await import('cross-spawn')).default : spawn)(program, args, options);
}

/** Runs a program with its arguments, or a line in the system's shell. It never throws over how that went. */
export async function runProcess(
  folder: string,
  command: string | readonly string[],
  options: ProcessOptions = {},
): Promise<ProcessResult> {
  const { env = commandEnvironment(), timeoutSeconds, signal, onLines, inherit } = options;
  const began = performance.now();
  const [stdout, stderr] = (['stdout', 'stderr'] as const).map(
    (stream) => new Capture(onLines && ((lines) => onLines(stream, lines))),
  ) as [Capture, Capture];
  const child = await start(command, {
    cwd: folder,
    env: { ...env, PWD: folder },
    stdio: inherit ? 'inherit' : ['ignore', 'pipe', 'pipe'],
    detached: !inherit && process.platform !== 'win32',
    windowsHide: !inherit,
  });
  return new Promise((resolve) => {
    let ended: ProcessResult['ended'];
    const timers: NodeJS.Timeout[] = [];
    const kill = (how: NodeJS.Signals): unknown => (inherit ? child.kill(how) : killTree(child, how));
    const stop = (why: 'timeout' | 'stopped'): void => {
      if (child.exitCode !== null) return;
      ended ??= why;
      kill('SIGTERM');
      timers.push(setTimeout(() => kill('SIGKILL'), GRACE_MS));
    };
    const onAbort = (): void => stop('stopped');
    if (!inherit) killWithUs(child);
    if (timeoutSeconds) timers.push(setTimeout(() => stop('timeout'), Math.min(timeoutSeconds * 1000, 2 ** 31 - 1)));
    if (signal?.aborted) onAbort();
    signal?.addEventListener('abort', onAbort);
    child.stdout?.on('data', (chunk: Buffer) => stdout.add(chunk));
    child.stderr?.on('data', (chunk: Buffer) => stderr.add(chunk));
    child.on('error', (error) => {
      ended = systemCode(error) === 'ENOENT' ? 'not-found' : 'not-started';
      if (ended === 'not-started') stderr.add(Buffer.from(error.message));
    });
    child.on('exit', () => {
      if (ended) kill('SIGKILL');
      // A daemon that it started, such as Gradle's, may hold the pipes open for hours.
      const letGo = (): void => {
        for (const stream of [child.stdout, child.stderr]) stream?.destroy();
      };
      timers.push(setTimeout(() => setImmediate(letGo), GRACE_MS));
    });
    child.on('close', (code) => {
      for (const timer of timers) clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
      resolve({
        exitCode: ended ? null : code,
        ended: ended ?? (code === null ? 'signal' : undefined),
        stdout: stdout.finish(),
        stderr: stderr.finish(),
        truncated: stdout.truncated || stderr.truncated,
        durationMs: Math.round(performance.now() - began),
      });
    });
  });
}
