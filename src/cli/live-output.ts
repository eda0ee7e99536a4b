// What `exec`, `run` and `tree new --install` share: their flags, labelled output and summary.

import stringWidth from 'fast-string-width';
import type { RunResult, Watcher } from '../across/exec.js';
import type { ErrorInfo } from '../support/errors.js';
import { shellWord } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import type { Terminal } from './command.js';
import { type Output, usesColour } from './output.js';
import { printFocus, reposFailure } from './print.js';
import { printCounts, printOutcomes } from './print-outcomes.js';

export const RUNNER = {
  jobs: { type: 'number', short: 'j', value: 'n', summary: 'Repos at once (default: by the number of cores)' },
  serial: { type: 'boolean', summary: 'One repo at a time. On a terminal, the command may then ask questions' },
  failFast: { type: 'boolean', summary: 'Stop everything at the first failure' },
  timeout: { type: 'number', value: 'seconds', summary: 'Stop a command that takes longer' },
} as const;

const COLOURS = [36, 35, 33, 32, 34];

/** Prints each line behind its repo's path, on the stream that it came from. With --json, output is in the result instead. */
export function liveOutput({ json, interactive, out }: Terminal, { serial = false } = {}): Watcher | undefined {
  if (json) return undefined;
  if (serial && interactive) return { inherit: true, started: (repo) => out.line({ text: repo.path, tone: 'accent' }) };
  const labels = new Map<Repo, { text: string; colour: number }>();
  return {
    planned(repos) {
      const width = Math.max(...repos.map((repo) => stringWidth(repo.path)));
      for (const [index, repo] of repos.entries()) {
        const text = `${repo.path}${' '.repeat(width - stringWidth(repo.path))} | `;
        labels.set(repo, { text, colour: COLOURS[index % COLOURS.length] ?? 0 });
      }
    },
    output(repo, stream, lines) {
      const { text = '', colour } = labels.get(repo) ?? {};
      const label = Buffer.from(usesColour(process[stream]) ? `\u001b[${colour}m${text}\u001b[0m` : text).toString('latin1');
      // As latin1, bytes in any encoding pass through unchanged.
      const labelled = lines.toString('latin1').replace(/[^\n]*\n/g, (line) => label + line);
      process[stream].write(Buffer.from(labelled, 'latin1'));
    },
  };
}

export function printRuns(result: RunResult, out: Output): void {
  printFocus(result, out);
  printOutcomes(
    result.repos.filter(({ outcome }) => outcome !== 'succeeded'),
    out,
  );
  printCounts(result.repos, out);
}

export function runsFailure(result: RunResult): ErrorInfo | undefined {
  const error = reposFailure(result);
  const failed = result.repos.filter(({ outcome }) => outcome === 'failed').map(({ path }) => path);
  return (
    error && {
      ...error,
      hint: failed.length <= 5 ? `To run only those again, select --repo ${shellWord(failed.join(','))}` : error.hint,
    }
  );
}
