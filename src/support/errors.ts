import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';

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

/** Undefined when `read` finds its input at fault, as with a file that does not parse. Any other error is thrown. */
export function unlessBroken<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MetarepoError) return undefined;
    throw error;
  }
}

/** The `ENOENT`-style code of a system error. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** What to do when the disk refuses us, or git. */
export const DISK_HINTS = {
  ENOSPC: 'The disk is full. Free some space and run the command again.',
  EDQUOT: 'The disk quota is used up. Free some space and run the command again.',
  EACCES: 'Check the permissions of that path and its folder, and run the command again.',
  EPERM: 'Check the permissions of that path, close programs that hold it, and run the command again.',
  EROFS: 'That file system is read-only. Mount it for writing, or work in a copy elsewhere.',
} as const;

/** Node reports a recursive mkdir that was refused as "no such file". The nearest folder that exists knows why. */
function whyRefused(folder: string): unknown {
  if (!existsSync(folder) && folder !== dirname(folder)) return whyRefused(dirname(folder));
  try {
    return accessSync(folder, constants.W_OK);
  } catch (error) {
    return error;
  }
}

function systemFailure(error: NodeJS.ErrnoException & { dest?: string }): MetarepoError {
  const { code = '', syscall, path, dest = path, message } = error;
  const refusal = code === 'ENOENT' && syscall === 'mkdir' && path && whyRefused(path);
  if (refusal) return toMetarepoError(refusal);
  const hint = (DISK_HINTS as Record<string, string>)[code];
  const cause = hint && /^\w+: ([^,]+),/.exec(message)?.[1];
  const place = dest?.replace(/\.\d+-[0-9a-f]{8}\.tmp$/, '') ?? `Could not ${syscall} a file`;
  return failure('system-error', cause ? `${place}: ${cause}.` : message, hint ?? 'Check that path and run the command again.');
}

/** Gives any thrown value a code, a message and a hint. */
export function toMetarepoError(error: unknown): MetarepoError {
  if (error instanceof MetarepoError) return error;
  const message = error instanceof Error ? error.message : String(error);
  if (/^Cannot find module '[^']*scripts[\\/]runtime[\\/]/.test(message)) {
    const hint = 'Run `git restore scripts/runtime`, or `npx --package create-metarepo metarepo upgrade --restore`.';
    return failure('damaged-runtime', "A file of the workspace's runtime is missing.", hint);
  }
  if (systemCode(error)) return systemFailure(error as NodeJS.ErrnoException);
  return failure('unexpected', message, 'Run again with --verbose for a stack trace, and report it as a bug.');
}

export function errorInfo(error: unknown): ErrorInfo {
  const { code, message, hint } = toMetarepoError(error);
  return { code, message, hint };
}
