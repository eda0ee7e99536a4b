import path from 'node:path';
import { Draft } from '../files/draft.js';
import { withLock } from '../files/run-lock.js';
import { factsReader } from '../investigate/facts.js';
import { assertKeyIsSet, openModel } from '../model/model.js';
import { estimateOf, type ModelRunResult } from '../model/report.js';
import { Session } from '../model/session.js';
import { type ModelOptions, modelLabel } from '../model/settings.js';
import { localStore, usageIn } from '../model/store.js';
import { NOTES, noteFiles } from '../notes/places.js';
import { NotesWriter } from '../notes/writer.js';
import { PROMPTS_FOLDER, parsePrompt } from '../prompts/prompt.js';
import { stampPrompts } from '../prompts/shipped.js';
import { type ErrorInfo, errorInfo, failure, usageError } from '../support/errors.js';
import { mapParallel } from '../support/parallel.js';
import { SILENT } from '../support/progress.js';
import { compareText } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Repo } from '../workspace/registry.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { openWorkspace } from '../workspace/workspace.js';
import { type Change, changeEvidence, ticketEvidence } from './evidence.js';
import { type Classroom, changesIn, type Learnt, learnAboutRepo, learnAboutTicket } from './learn.js';
import { latestDate } from './pages.js';
import { Sources } from './sources.js';
import { parseTicketId, type TicketId } from './ticket-id.js';
import type { Dossier } from './ticket-page.js';

export interface IntelOptions extends ChangeOptions, SelectionFlags, ModelOptions {
  /** Keys such as `SHOP-7`, or issues such as `shop#12`. */
  tickets?: string[];
  /** Also the tickets that this Jira query finds, up to `limit`. */
  jql?: string;
  limit?: number;
  /** Read only the changes, and not the tickets. */
  noTicket?: boolean;
  /** How many of each repo's latest requests are checked by branch name. */
  scan?: number;
}

interface Step extends Omit<Learnt, 'outcome'> {
  /** `planned` is a page that a dry run would write. */
  outcome: Learnt['outcome'] | 'skipped' | 'failed';
  detail?: string;
  error?: ErrorInfo;
}

export interface TicketResult extends Step {
  ticket: string;
  file: string;
  requests: (Pick<Change, 'ref' | 'title' | 'state' | 'url' | 'date'> & { repo: string })[];
}

export interface LearntRepo extends Pick<Step, 'outcome' | 'error'> {
  name: string;
  path: string;
  file: string;
  tickets: (Step & { ticket: string })[];
}

export interface IntelResult extends ModelRunResult {
  focus?: string[];
  tickets: TicketResult[];
  repos: LearntRepo[];
}

const INTEL_PROMPTS = `${PROMPTS_FOLDER}/intel`;
const JQL_LIMIT = 50;
const OUTCOMES_WORST_FIRST = ['failed', 'skipped', 'planned', 'updated', 'unchanged'] as const;

function stepAfter(thrown: unknown): Step {
  const error = errorInfo(thrown);
  return error.code === 'budget' ? { outcome: 'skipped', detail: 'over the budget' } : { outcome: 'failed', error };
}

/** One ticket at a time and oldest first, so that each sees what the ones before it added. */
async function teachRepo(
  room: Classroom,
  repo: Repo,
  file: string,
  dossiers: readonly Dossier[],
  rank: number,
): Promise<LearntRepo> {
  const dateOf = (dossier: Dossier): string => latestDate(changesIn(dossier, repo)) ?? '';
  const tickets: LearntRepo['tickets'] = [];
  const oldestFirst = (a: Dossier, b: Dossier): number =>
    compareText(dateOf(a), dateOf(b)) || Number(a.id.number) - Number(b.id.number);
  for (const dossier of dossiers.filter((each) => changesIn(each, repo).length > 0).sort(oldestFirst))
    tickets.push({ ticket: dossier.id.key, ...(await learnAboutRepo(room, dossier, repo, file, rank).catch(stepAfter)) });
  const outcome = OUTCOMES_WORST_FIRST.find((each) => tickets.some((step) => step.outcome === each)) ?? 'unchanged';
  return { name: repo.name, path: repo.path, file, outcome, error: tickets.find((step) => step.error)?.error, tickets };
}

/** Learns from tickets and their changes: writes a page for each ticket, and adds to the page of each repo that it touched. */
export async function intel(options: IntelOptions): Promise<IntelResult> {
  const { tickets: words = [], jql, dryRun = false, progress = SILENT } = options;
  if (words.length === 0 && jql === undefined)
    throw usageError('usage', '`intel` needs a ticket, or --jql.', 'For example: metarepo intel SHOP-7');
  const workspace = openWorkspace(options);
  const { root } = workspace;
  const { repos: selected, focus } = selectRepos(workspace, options);
  const named = words
    .flatMap((word) => word.split(',').filter((part) => part.trim()))
    .map((word) => parseTicketId(word, workspace, selected));
  const model = openModel(workspace, options);
  const { settings, screen } = model;
  if (!dryRun) assertKeyIsSet(settings);
  const sources = new Sources(workspace, selected, { scan: options.scan, progress });
  const queried = jql === undefined ? [] : await sources.keysFor(jql, options.limit ?? JQL_LIMIT);
  const ids = [
    ...new Map([...named, ...queried.map((key) => parseTicketId(key, workspace, selected))].map((id) => [id.key, id])).values(),
  ];

  return withLock(path.join(root, LAYOUT.local, 'learning'), { progress }, async () => {
    const hasPrompts = ['ticket', 'repo'].every((name) => new Draft(root).exists(`${INTEL_PROMPTS}/${name}.md`));
    const { draft, stamped } = await stampPrompts(root, hasPrompts ? [] : [INTEL_PROMPTS], options);
    const promptIn = (file: string) => parsePrompt(draft.readText(file) ?? '', file);
    const prompts = { ticket: promptIn(`${INTEL_PROMPTS}/ticket.md`), repo: promptIn(`${INTEL_PROMPTS}/repo.md`) };
    const session = new Session(model, localStore(root), { budget: settings.budget, maxCalls: settings.maxCalls, dryRun });
    const room = { session, writer: new NotesWriter(root, options), prompts, factsOf: factsReader(root), dryRun };
    const dossiers: Dossier[] = [];

    const study = async (dossier: Dossier, rank: number): Promise<Step> => {
      const { id } = dossier;
      const ticket = options.noTicket ? undefined : await sources.ticket(id);
      dossier.ticket = ticket && ticketEvidence(id.key, ticket, screen);
      dossier.changes = (await sources.requests(id, ids)).map((request) => changeEvidence(request, screen));
      const detail = dossier.changes.length === 0 ? 'no request, branch or commit names it' : undefined;
      if (detail && !named.some(({ key }) => key === id.key)) return { outcome: 'skipped', detail };
      if (detail && !ticket)
        throw failure('no-changes', detail, 'Check the key, and run `yarn update` to fetch the latest commits.');
      const learnt = await learnAboutTicket(room, dossier, rank);
      dossiers[rank] = dossier;
      return { ...learnt, detail };
    };
    progress.begin('Reading tickets', ids.length);
    const tickets = await mapParallel([...ids.entries()], settings.concurrency + 2, async ([rank, id]: [number, TicketId]) => {
      const dossier: Dossier = { id, changes: [] };
      const step = await study(dossier, rank).catch(stepAfter);
      progress.advance(id.key);
      const requests = dossier.changes.map(({ repo, ref, title, state, url, date }) => ({
        repo: repo.name,
        ref,
        title,
        state,
        url,
        date,
      }));
      return { ticket: id.key, file: id.file, ...step, requests };
    });

    const studied = dossiers.filter(Boolean);
    const touched = selected.filter((repo) => studied.some((dossier) => changesIn(dossier, repo).length > 0));
    const fileOf = noteFiles(new Draft(root), workspace.repos, NOTES.repos, '.md');
    progress.begin('Updating repos', touched.length);
    const repos = await mapParallel([...touched.entries()], settings.concurrency, async ([rank, repo]) => {
      const result = await teachRepo(room, repo, fileOf(repo), studied, rank);
      progress.advance(repo.name);
      return result;
    });

    const summary = {
      model: modelLabel(settings),
      focus,
      tickets,
      repos,
      usage: await usageIn(session.store),
      stopped: session.stopped,
    };
    const sizes = [...tickets, ...repos.flatMap((repo) => repo.tickets)].flatMap(({ estimatedTokens }) => estimatedTokens ?? []);
    const plan = dryRun
      ? { changes: [], problems: [], ...stamped, dryRun, estimate: estimateOf(sizes, settings) }
      : await room.writer.finish(stamped);
    return { ...summary, ...plan, problems: [...sources.problems, ...plan.problems] };
  });
}
