import { type ErrorInfo, errorInfo } from '../support/errors.js';
import { shellWord } from '../support/words.js';
import { diskFault, type GitResult, gitComplaint } from './run.js';
import { hideCredentials } from './url.js';

interface FailureKind {
  code: string;
  pattern: RegExp;
  hint(url: string): string;
}

/** The first row that matches git's error output names the failure. */
const KINDS: FailureKind[] = [
  {
    code: 'host-key',
    pattern: /Host key verification failed|HOST IDENTIFICATION HAS CHANGED/i,
    hint: (url) => `Run \`git ls-remote ${url}\` once to check and accept the host key, then try again.`,
  },
  {
    code: 'auth',
    pattern:
      /Permission denied \(|Permission denied, |Authentication failed|could not read (Username|Password)|terminal prompts disabled|Access denied|error: 40[13]|\/dev\/tty|Too many authentication/i,
    hint: (url) => `Log in once with \`git ls-remote ${url}\` (use a credential helper or \`ssh-add\`), or ask for access.`,
  },
  {
    code: 'unreachable',
    pattern:
      /Could not resolve (host|proxy)|unable to look up|Network is unreachable|No route to host|Connection refused|(Connection|Operation) timed out|Failed to connect|Couldn't connect/i,
    hint: () => 'Check your network or VPN, then try again.',
  },
  {
    code: 'not-found',
    pattern:
      /Repository not found|repository .* (not found|does not exist)|does not appear to be a git repo|could not be found|error: 404/i,
    hint: () => 'Check the URL in configs/workspace-repos.json, and that your account has access.',
  },
  {
    code: 'unknown-ref',
    pattern: /Remote branch .* not found|couldn't find remote ref|not our ref/i,
    hint: () => 'Correct "branch" in configs/workspace-repos.json.',
  },
  {
    code: 'server-busy',
    pattern:
      /(kex|ssh)_exchange_identification|Connection (reset|closed)|closed by remote host|Broken pipe|early EOF|unexpected disconnect|hung up unexpectedly|Empty reply|(error:|HTTP) (429|50[0234])|too many (connections|requests)/i,
    hint: () => 'The server dropped the connection. Try again, with a lower --jobs if it keeps happening.',
  },
];

/** Why a command that reached for `url` failed, and what to do. */
export function explainRemoteFailure(result: GitResult, url: string, silenceSeconds: number): ErrorInfo {
  const shown = shellWord(hideCredentials(url));
  if (result.timedOut) {
    return {
      code: 'timeout',
      message: `timed out: no answer from ${shown} for ${silenceSeconds} s`,
      hint: 'Check your network, or allow longer with --timeout <seconds>.',
    };
  }
  // It comes first, since git that cannot write also says that the connection broke.
  const local = diskFault(result);
  if (local) return errorInfo(local);
  const kind = KINDS.find(({ pattern }) => pattern.test(result.stderr));
  const line = result.stderr.split(/[\r\n]+/).find((text) => kind?.pattern.test(text));
  return {
    code: kind?.code ?? 'git-failed',
    message: gitComplaint(line ? { ...result, stderr: line } : result),
    hint: kind?.hint(shown) ?? `Run \`git ls-remote ${shown}\` to see git's whole answer.`,
  };
}
