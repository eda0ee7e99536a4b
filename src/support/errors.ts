/** What `--json` prints under `error`. */
export interface ErrorInfo {
  code: string;
  message: string;
  hint: string;
}

/** An error the user can act on: a stable code, the cause, and what to do. */
export class MetarepoError extends Error implements ErrorInfo {
  readonly code: string;
  readonly hint: string;
  readonly exitCode: 1 | 2;

  constructor(info: ErrorInfo, exitCode: 1 | 2) {
    super(info.message);
    this.name = 'MetarepoError';
    this.code = info.code;
    this.hint = info.hint;
    this.exitCode = exitCode;
  }
}

/** Bad usage or configuration: exit code 2. */
export function usageError(code: string, message: string, hint: string): MetarepoError {
  return new MetarepoError({ code, message, hint }, 2);
}

/** Something failed, or a guard refused: exit code 1. */
export function failure(code: string, message: string, hint: string): MetarepoError {
  return new MetarepoError({ code, message, hint }, 1);
}

/** The `ENOENT`-style code of a system error. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;
}

const SYSTEM_HINTS: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space and run the command again.',
  EDQUOT: 'The disk quota is used up. Free some space and run the command again.',
  EACCES: 'Check the permissions of that path and run the command again.',
  EPERM: 'Check the permissions of that path, close programs that hold it, and run the command again.',
  EROFS: 'That file system is read-only.',
};

/** Gives any thrown value a code, a message and a hint. */
export function toMetarepoError(error: unknown): MetarepoError {
  if (error instanceof MetarepoError) return error;
  const message = error instanceof Error ? error.message : String(error);
  if (/^Cannot find module '[^']*scripts[\\/]runtime[\\/]/.test(message)) {
    const hint = 'Run `git restore scripts/runtime`, or `npx --package create-metarepo metarepo upgrade --restore`.';
    return failure('damaged-runtime', "A file of the workspace's runtime is missing.", hint);
  }
  const code = systemCode(error);
  if (code) return failure('system-error', message, SYSTEM_HINTS[code] ?? 'Check that path and run the command again.');
  return failure('unexpected', message, 'Run again with --verbose for a stack trace, and report it as a bug.');
}

export function errorInfo(error: unknown): ErrorInfo {
  const { code, message, hint } = toMetarepoError(error);
  return { code, message, hint };
}
