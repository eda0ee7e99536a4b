// Finds the merges, commits and branches of a clone that name a ticket.
import { git, gitAnswer, gitList } from '../git/run.js';
import type { Request } from './evidence.js';

interface Commit {
  id: string;
  parents: string[];
  authored: string;
  date: string;
  subject: string;
  body: string;
}

/** A request whose diff has not been read yet. `range` is what `git diff-tree` takes. */
export type Lead = Pick<Request, 'ref' | 'title' | 'state' | 'date' | 'description'> & { range: string[] };

/** A line of a message that ties it to a ticket. A mention in passing does not. */
const TRAILER = /^(?:[\w-]+: |(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?|refs?|part of) ).{1,80}$|^\S+$/gim;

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

/** What in a clone might name one of the run's tickets. */
export interface Candidates {
  folder: string;
  tip: string;
  /** Commits that are on the default branch, and those that are not yet. Newest first. */
  landed: Commit[];
  pending: Commit[];
  branches: { id: string; name: string }[];
}

export async function readCandidates(folder: string, tip: string, numbers: readonly string[]): Promise<Candidates> {
  const mentioning = ['--extended-regexp', `--grep=(^|[^0-9])(${numbers.join('|')})([^0-9]|$)`];
  const landed = await log(folder, ...mentioning, tip);
  const pending = await log(folder, ...mentioning, '--no-merges', '--branches', '--remotes', `^${tip}`);
  const listing = ['for-each-ref', `--no-merged=${tip}`, '--sort=-committerdate', '--format=%(objectname) %(refname)'];
  const refs = await git(folder, [...listing, 'refs/heads', 'refs/remotes']);
  const found = [...refs.matchAll(/^(\w+) refs\/(?:heads|remotes\/[^/]+)\/(.*)$/gm)];
  return { folder, tip, landed, pending, branches: found.map(([, id = '', name = '']) => ({ id, name })) };
}

/** "Merge main into ABC-560" brings other people's work to the ticket, so the branch merged into does not count. */
function namesInMerge({ subject, body }: Commit): string[] {
  const source = subject.replace(/^(Merged? .*) into \S+$/, '$1');
  const words = source.split(/['\s]+/).filter((word) => /\D/.test(word) && !word.startsWith('#'));
  return [source, ...words, body.split('\n')[0] ?? ''];
}

const namesInCommit = ({ subject, body }: Commit): string[] => [subject, ...(body.match(TRAILER) ?? [])];
/** A rebased copy has another id, but the same subject and author date. */
const identityOf = ({ authored, subject }: Commit): string => `${authored} ${subject}`;

function leadOf({ id, subject, body, date }: Commit, state: Lead['state']): Lead {
  return { ref: id.slice(0, 10), title: subject, state, date, description: body, range: [id] };
}

/** Each piece of work once: a merge or a branch stands for the commits in it. */
export async function findLeads(
  { folder, tip, landed, pending, branches }: Candidates,
  namesTicket: (text: string) => boolean,
): Promise<Lead[]> {
  const leads: Lead[] = [];
  const [ids, identities] = [new Set<string>(), new Set<string>()];
  const isCopy = (commit: Commit): boolean => identities.has(identityOf(commit));
  const take = (lead: Lead, commits: Commit[]): void => {
    leads.push(lead);
    for (const commit of commits) ids.add(commit.id);
    for (const commit of commits) identities.add(identityOf(commit));
  };

  for (const merge of landed) {
    const [base, head] = merge.parents;
    if (!base || !head || ids.has(merge.id) || !namesInMerge(merge).some(namesTicket)) continue;
    const commits = await log(folder, `${base}..${head}`);
    const description = `${merge.body}\n\n${messagesOf(commits)}`.trim();
    take({ ...leadOf(merge, 'merged'), description, range: [base, merge.id] }, commits);
  }
  for (const commit of landed) {
    if (commit.parents.length < 2 && !ids.has(commit.id) && namesInCommit(commit).some(namesTicket))
      take(leadOf(commit, 'merged'), [commit]);
  }
  for (const { id, name } of branches.filter((branch) => namesTicket(branch.name))) {
    const base = await gitAnswer(folder, ['merge-base', tip, id]);
    const commits = base ? await log(folder, `${tip}..${id}`) : [];
    if (!base || commits.every(isCopy)) continue;
    const description = messagesOf(commits);
    take({ ref: name, title: name, state: 'open', date: commits[0]?.date, description, range: [base, id] }, commits);
  }
  for (const commit of pending)
    if (!isCopy(commit) && namesInCommit(commit).some(namesTicket)) take(leadOf(commit, 'open'), [commit]);
  return leads;
}
