// Finds a ticket's changes in a clone, for when no host can be asked.
import path from 'node:path';
import type { ChangedFile } from '../../.ai/connectors/shared/reviews.js';
import { readBytesIfExists } from '../files/disk.js';
import { findGitDirs } from '../git/git-dir.js';
import { git, gitAnswer, gitList } from '../git/run.js';
import { defaultTip } from '../notes/default-tip.js';
import type { Repo } from '../workspace/registry.js';
import type { Request } from './evidence.js';
import type { TicketId } from './ticket-id.js';

interface Commit {
  id: string;
  parents: string[];
  authored: string;
  date: string;
  subject: string;
  body: string;
}

/** A request whose diff has not been read yet. `range` is what `git diff-tree` takes. */
type Lead = Pick<Request, 'ref' | 'title' | 'state' | 'date' | 'description'> & { range: string[] };

/** A line of a message that ties it to a ticket. A mention in passing does not. */
const TRAILER = /^(?:[\w-]+: |(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?|refs?|part of) ).{1,80}$|^\S+$/gim;
const MOST_PER_REPO = 30;

async function log(folder: string, ...args: string[]): Promise<Commit[]> {
  const entries = await gitList(folder, [
    'log',
    '-z',
    '--no-show-signature',
    '--encoding=UTF-8',
    '--format=%H%n%P%n%aI%n%cI%n%s%n%b',
    ...args,
    '--',
  ]);
  return entries.map((entry) => {
    const [id = '', parents = '', authored = '', date = '', subject = '', ...body] = entry.split('\n');
    return { id, parents: parents.split(' ').filter(Boolean), authored, date, subject, body: body.join('\n').trim() };
  });
}

const messagesOf = (commits: readonly Commit[]): string =>
  commits
    .toReversed()
    .flatMap(({ subject, body, parents }) => (parents.length > 1 ? [] : `Commit: ${subject}\n${body}`.trim()))
    .join('\n');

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
  const mentioning = ['--extended-regexp', `--grep=(^|[^0-9])(${tickets.map(({ number }) => number).join('|')})([^0-9]|$)`];
  const landed = await log(folder, ...mentioning, tip);
  const pending = await log(folder, ...mentioning, '--no-merges', '--branches', '--remotes', `^${tip}`);
  const refs = await git(folder, [
    'for-each-ref',
    `--no-merged=${tip}`,
    '--sort=-committerdate',
    '--format=%(objectname) %(refname)',
    'refs/heads',
    'refs/remotes',
  ]);
  const branches = [...refs.matchAll(/^(\w+) refs\/(?:heads|remotes\/[^/]+)\/(.*)$/gm)].map(([, id = '', name = '']) => ({
    id,
    name,
  }));

  return async (ticket) => {
    const names = (text: string): boolean => ticket.isNamedIn(text, repo);
    const leads: Lead[] = [];
    // A rebased copy has another id, but the same subject and author date.
    const covered = new Set<string>();
    const identityOf = ({ authored, subject, parents, id }: Commit): string =>
      parents.length > 1 ? id : `${authored} ${subject}`;
    const cover = (commits: Commit[]): Commit[] => {
      for (const commit of commits) covered.add(identityOf(commit));
      return commits;
    };
    const addCommits = (commits: Commit[], state: Lead['state']): void => {
      for (const commit of commits) {
        const { id, parents, subject, body, date } = commit;
        const isCopy = state === 'open' && covered.has(identityOf(commit));
        if (parents.length > 1 || isCopy || inMerges.has(id) || ![subject, ...(body.match(TRAILER) ?? [])].some(names)) continue;
        cover([commit]);
        leads.push({ ref: id.slice(0, 10), title: subject, state, date, description: body, range: [id] });
      }
    };

    const inMerges = new Set<string>();
    for (const {
      id,
      parents: [base, head],
      subject,
      body,
      date,
    } of landed) {
      // "Merge main into ABC-560" brings other people's work to the ticket, not the ticket's work to main.
      const source = subject.replace(/^(Merged? .*) into \S+$/, '$1');
      const places = [
        source,
        ...source.split(/['\s]+/).filter((word) => /\D/.test(word) && !word.startsWith('#')),
        body.split('\n')[0] ?? '',
      ];
      if (!base || !head || inMerges.has(id) || !places.some(names)) continue;
      const commits = cover(await log(folder, `${base}..${head}`));
      for (const commit of commits) inMerges.add(commit.id);
      leads.push({
        ref: id.slice(0, 10),
        title: subject,
        state: 'merged',
        date,
        description: `${body}\n\n${messagesOf(commits)}`.trim(),
        range: [base, id],
      });
    }
    addCommits(landed, 'merged');
    for (const { id, name } of branches.filter((branch) => names(branch.name))) {
      const base = await gitAnswer(folder, ['merge-base', tip, id]);
      const commits = base ? await log(folder, `${tip}..${id}`) : [];
      if (!base || commits.every((commit) => covered.has(identityOf(commit)))) continue;
      leads.push({
        ref: name,
        title: name,
        state: 'open',
        date: commits[0]?.date,
        description: messagesOf(cover(commits)),
        range: [base, id],
      });
    }
    addCommits(pending, 'open');

    const requests: Request[] = [];
    for (const { range, ...lead } of leads.slice(0, MOST_PER_REPO)) {
      const hasDiff = range.length > 1 || !cutOff.includes(range[0] ?? '');
      requests.push({ ...lead, repo, discussion: [], files: hasDiff ? await filesIn(folder, range) : [] });
    }
    return { requests, more: leads.length > MOST_PER_REPO };
  };
}
