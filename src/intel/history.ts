// Finds a ticket's changes in a clone, for when no host can be asked.
import path from 'node:path';
import type { ChangedFile } from '../../.ai/connectors/shared/reviews.js';
import { readBytesIfExists } from '../files/disk.js';
import { findGitDirs } from '../git/git-dir.js';
import { git } from '../git/run.js';
import { defaultTip } from '../notes/default-tip.js';
import type { Repo } from '../workspace/registry.js';
import type { Request } from './evidence.js';
import { findLeads, readCandidates } from './leads.js';
import type { TicketId } from './ticket-id.js';

const MOST_PER_REPO = 30;

/** Git quotes a name that holds a quote or a control character. */
const unquoted = (name: string): string => (name.startsWith('"') ? name.slice(1, -1).replace(/\\(["\\])/g, '$1') : name);

function changedFile(section: string): ChangedFile {
  const start = section.search(/^@@ /m);
  const header = start < 0 ? section : section.slice(0, start);
  const names = header.slice(0, header.indexOf('\n'));
  const [oldPath, newPath] = ['from', 'to'].map((end) => new RegExp(`^rename ${end} (.*)`, 'm').exec(header)?.[1]);
  return {
    // Unless it was renamed, the first line holds one name twice.
    path: newPath ? unquoted(newPath) : unquoted(names.slice(0, (names.length - 1) / 2)).slice('a/'.length),
    oldPath: oldPath && unquoted(oldPath),
    status: newPath ? 'renamed' : /^new file/m.test(header) ? 'added' : /^deleted file/m.test(header) ? 'removed' : 'modified',
    diff: start < 0 ? undefined : section.slice(start).trimEnd(),
    omitted: /^Binary files/m.test(header) ? 'binary' : undefined,
  };
}

async function filesIn(folder: string, range: string[]): Promise<ChangedFile[]> {
  const settings = ['-c', 'core.quotePath=false', '-c', 'core.bigFileThreshold=1m'];
  const patch = await git(folder, [...settings, 'diff-tree', '-r', '-p', '-M', '--root', '--no-commit-id', ...range, '--']);
  return `\n${patch}\n`
    .split('\ndiff --git ')
    .slice(1)
    .map((section) => changedFile(`${section}\n`));
}

/** The commits at which a shallow clone's history is cut off. Their diffs would be the whole repo. */
export function cutOffAt(folder: string): string[] {
  const dirs = findGitDirs(folder);
  const listing = dirs && readBytesIfExists(path.join(dirs.common, 'shallow'));
  return listing?.toString().match(/\w+/g) ?? [];
}

/** Reads a clone's history once for all of the tickets. The function gives each one's merges, commits and open branches. */
export async function readHistory(
  folder: string,
  repo: Repo,
  tickets: readonly TicketId[],
): Promise<(ticket: TicketId) => Promise<{ requests: Request[]; more: boolean }>> {
  const tip = await defaultTip(folder, repo.git, repo.branch);
  if (!tip) return async () => ({ requests: [], more: false });
  const cutOff = cutOffAt(folder);
  const numbers = tickets.map(({ number }) => number);
  const candidates = await readCandidates(folder, tip, numbers);
  return async (ticket) => {
    const leads = await findLeads(candidates, (text) => ticket.isNamedIn(text, repo));
    const requests: Request[] = [];
    for (const { range, ...lead } of leads.slice(0, MOST_PER_REPO)) {
      const hasDiff = range.length > 1 || !cutOff.includes(range[0] ?? '');
      requests.push({ ...lead, repo, discussion: [], files: hasDiff ? await filesIn(folder, range) : [] });
    }
    return { requests, more: leads.length > MOST_PER_REPO };
  };
}
