import path from 'node:path';
import { withWorkspaceNetwork } from '../clones/visit.js';
import { Draft } from '../files/draft.js';
import { withLock } from '../files/run-lock.js';
import type { Network } from '../git/network.js';
import { isSameRemote } from '../git/url.js';
import { assertKeyIsSet, type Model, openModel } from '../model/model.js';
import { estimateOf, type ModelRunResult } from '../model/report.js';
import { Session } from '../model/session.js';
import { type ModelOptions, modelLabel } from '../model/settings.js';
import { localStore } from '../model/store.js';
import { ARCHITECTURE_ENDING, NOTES, noteFiles } from '../notes/places.js';
import { NotesWriter } from '../notes/writer.js';
import { promptLists } from '../prompts/lists.js';
import { missingForInvestigate, stampPrompts } from '../prompts/shipped.js';
import { type ErrorInfo, errorInfo, usageError } from '../support/errors.js';
import { mapParallel } from '../support/parallel.js';
import { SILENT } from '../support/progress.js';
import { plural } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Repo } from '../workspace/registry.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { cloneFolder, openWorkspace, remoteUrl, type Workspace } from '../workspace/workspace.js';
import { type Crew, localCrew } from './crew.js';
import { factsReader } from './facts.js';
import { type HubResult, locateHub, prepareHub, publishHub } from './hub.js';
import { placePage, readPage } from './page.js';
import { failureOf, type PromptResult, type Study } from './study.js';

export interface InvestigateOptions extends ChangeOptions, SelectionFlags, ModelOptions {
  /** A git URL, or the folder of a clone, to commit the pages to. */
  hub?: string;
  push?: boolean;
  /** Ask every prompt again, although nothing changed. */
  refresh?: boolean;
  /** The URL of a Redis server whose workers do the work. */
  queue?: string;
}

export interface InvestigatedRepo {
  name: string;
  path: string;
  /** `planned` is a page that a dry run would write. */
  outcome: 'updated' | 'unchanged' | 'planned' | 'skipped' | 'failed';
  /** Its page, in the workspace or in the hub. */
  file: string;
  commit?: string;
  detail?: string;
  prompts: PromptResult[];
  /** Paths that the new page cites and the repo lacks. */
  missingPaths?: string[];
  error?: ErrorInfo;
}

export interface InvestigateResult extends ModelRunResult {
  focus?: string[];
  repos: InvestigatedRepo[];
  hub?: HubResult;
}

type Verdict = Pick<InvestigatedRepo, 'outcome' | 'detail' | 'error'>;

function verdictOf(study: Study, dryRun: boolean): Verdict {
  const error = failureOf(study);
  if (error) return error.code === 'budget' ? { outcome: 'skipped', detail: 'over the budget' } : { outcome: 'failed', error };
  if (study.notTried) return { outcome: 'skipped', detail: 'the run had stopped' };
  if (!study.commit) return { outcome: 'skipped', detail: 'it has no commits' };
  const count = (outcome: PromptResult['outcome']): number => study.prompts.filter((prompt) => prompt.outcome === outcome).length;
  if (!study.body && count('planned') === 0) return { outcome: 'unchanged' };
  const missing = study.missingPaths?.length ? `, ${plural(study.missingPaths.length, 'cited path')} not found` : '';
  const detail = `${plural(count('called') + count('planned'), 'call')}, ${count('cached')} cached${missing}`;
  return { outcome: dryRun ? 'planned' : 'updated', detail };
}

async function openCrew(workspace: Workspace, model: Model, network: Network, options: InvestigateOptions): Promise<Crew> {
  if (options.queue !== undefined)
    return (await import('./queue/crew.js')).queueCrew(workspace, model, options.queue, network, options);
  const { budget, maxCalls } = model.settings;
  return localCrew(
    workspace,
    new Session(model, localStore(workspace.root), { budget, maxCalls, dryRun: options.dryRun, refresh: options.refresh }),
    network,
  );
}

export function assertUsableOptions({ hub, push }: InvestigateOptions): void {
  if (push && !hub)
    throw usageError('usage', '--push needs --hub.', 'Without a hub the pages are left in the workspace for you to commit.');
}

/** Has the team's model describe each selected repo, asking only what it has not answered before. */
export async function investigate(options: InvestigateOptions = {}): Promise<InvestigateResult> {
  const { dryRun = false, progress = SILENT } = options;
  assertUsableOptions(options);
  const workspace = openWorkspace(options);
  const { root } = workspace;
  const { repos: selected, focus } = selectRepos(workspace, options);
  const model = openModel(workspace, options);
  if (!dryRun && options.queue === undefined) assertKeyIsSet(model.settings);
  const hub = options.hub === undefined ? undefined : locateHub(root, options.cwd ?? process.cwd(), options.hub);

  const run = async (network: Network, crew: Crew): Promise<InvestigateResult> => {
    const { draft, stamped } = await stampPrompts(root, missingForInvestigate(new Draft(root)), options);
    const promptsFor = promptLists(draft);
    // The hub's own page would be out of date with each commit of it.
    const isHub = (repo: Repo): boolean =>
      cloneFolder(workspace, repo) === hub?.folder || (!!hub?.url && isSameRemote(hub.url, remoteUrl(workspace, repo)));
    const work = selected.filter((repo) => !isHub(repo)).map((repo, rank) => ({ repo, rank, prompts: promptsFor(repo.type) }));
    const factsOf = factsReader(root);
    if (hub) await prepareHub(hub, network, dryRun);
    const writer = new NotesWriter(root, options, hub?.folder);
    const fileOf = noteFiles(new Draft(writer.target), workspace.repos, hub ? '' : NOTES.architecture, ARCHITECTURE_ENDING);

    const visit = async ({ repo, rank, prompts }: (typeof work)[number]): Promise<InvestigatedRepo> => {
      const file = fileOf(repo);
      const named = { name: repo.name, path: repo.path, file };
      try {
        const page = readPage(writer.read(file), file);
        const previous = options.refresh ? undefined : page;
        const study = await crew.study({ repo: forTask(workspace, repo), rank, prompts, facts: factsOf(repo), previous });
        const { body, commit, missingPaths } = study;
        if (body && !dryRun) await writer.edit(file, (text) => placePage(text, file, repo, body));
        return { ...named, ...verdictOf(study, dryRun), commit, prompts: study.prompts, missingPaths };
      } catch (error) {
        return { ...named, outcome: 'failed', prompts: [], error: errorInfo(error) };
      }
    };
    progress.begin('Investigating', work.length);
    const repos = await mapParallel(work, crew.width, async (item) => {
      const result = await visit(item);
      progress.advance(result.name, dryRun ? undefined : (result.error?.message ?? result.detail));
      return result;
    });

    const summary = { model: modelLabel(model.settings), focus, repos, ...(await crew.report()) };
    if (dryRun) {
      const sizes = repos.flatMap(({ prompts }) => prompts.flatMap(({ estimatedTokens }) => estimatedTokens ?? []));
      return { ...summary, estimate: estimateOf(sizes, model.settings), changes: [], problems: [], ...stamped, dryRun };
    }
    const descriptions = new Map(hub && workspace.repos.map((repo) => [fileOf(repo), repo.description]));
    const published = hub && (await publishHub(root, hub, writer, descriptions, options.push ? network : undefined));
    return { ...summary, hub: published, ...(await writer.finish(stamped)) };
  };

  // A second run waits, and then finds the first one's answers instead of paying for them too.
  return withLock(path.join(root, LAYOUT.local, 'investigating'), { progress }, () =>
    withWorkspaceNetwork(workspace, {}, async (network) => {
      const crew = await openCrew(workspace, model, network, options);
      return run(network, crew).finally(() => crew.close());
    }),
  );
}

/** Only the fields that are needed, since a team's own fields in the registry could hold anything. */
function forTask(workspace: Workspace, repo: Repo): Repo {
  const { name, path: folder, group, description, type, branch } = repo;
  return { name, path: folder, group, description, type, branch, tags: [], git: remoteUrl(workspace, repo) };
}
