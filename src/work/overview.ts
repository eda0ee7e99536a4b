// Where items stand. Nothing here runs a gate's commands or writes a tracked file.

import { type RepoStatus, readRepoStatus } from '../clones/status.js';
import type { Problem } from '../files/plan.js';
import { gitAnswer } from '../git/run.js';
import { unlessBroken } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { requireRoot } from '../workspace/root.js';
import { cloneFolder } from '../workspace/workspace.js';
import { checkArtifact } from './gate/documents.js';
import { checksOf, reviewJudgements } from './gate/review.js';
import { assertMerged, namedRepos, SECTIONS } from './item.js';
import { openSteps } from './journal.js';
import { summarizeItem, type WorkSummary } from './list.js';
import { itemsOf, sectionText } from './markdown.js';
import { type ItemOptions, markCurrent, openWork, type Work } from './open.js';
import { type Artifact, artifactsOf, type Output, outputsOf } from './protocols/artifacts.js';
import { type GateMode, phasesOf, protocolOf, type Step, stepOf } from './protocols/protocol.js';
import { openPhase, type PhaseRecord } from './state.js';
import { type Lane, lanesOf } from './stories/waves.js';

export interface WorkRepo extends RepoStatus {
  /** The branch that the work was last logged on. */
  workBranch?: string;
  /** Whether this clone can switch to it. */
  hasWorkBranch?: boolean;
}

export interface Wave {
  wave: number;
  repo: string;
  status: Lane['status'];
  stories: Lane['stories'];
}

export interface WorkStatus extends Omit<WorkSummary, 'repos'> {
  /** The workspace or tree that paths are from. */
  root: string;
  gate: GateMode | null;
  /** The protocol's phases, in order. */
  phases: string[];
  phaseLog: PhaseRecord[];
  artifacts: Artifact[];
  waves: Wave[];
  repos: WorkRepo[];
  problems: Problem[];
}

async function repoState({ workspace, item }: Work): Promise<WorkRepo[]> {
  return mapParallel(namedRepos(workspace, item).repos, LOCAL_JOBS, async (repo) => {
    const status = await readRepoStatus(workspace, repo);
    const workBranch = item.state.repos[repo.path]?.branch;
    if (!workBranch || !status.cloned || workBranch === status.branch) return { ...status, workBranch };
    const refs = ['for-each-ref', `refs/heads/${workBranch}`, `refs/remotes/*/${workBranch}`];
    return { ...status, workBranch, hasWorkBranch: !!(await gitAnswer(cloneFolder(workspace, repo), refs)) };
  });
}

/** A document with an error is reported, and the rest is still shown. */
function orElse<Value>({ draft, item }: Work, fallback: Value, read: () => Value): Value {
  return draft.attempt(item.path, read, 'warning') ?? fallback;
}

function currentStep(work: Work): Step | undefined {
  return openPhase(work.item.state) && !work.item.archived
    ? orElse<Step | undefined>(work, undefined, () => stepOf(work))
    : undefined;
}

async function statusOf(work: Work, options: ItemOptions): Promise<WorkStatus> {
  const { workspace, draft, item } = work;
  draft.attempt(item.path, () => assertMerged(item), 'warning');
  const step = currentStep(work);
  const phases = item.state.protocol ? orElse(work, [], () => phasesOf(work, protocolOf(work))) : [];
  const hasWaves = phases.some(({ id, waves }) => waves && item.state.phases.some(({ phase }) => phase === id));
  const lanes = hasWaves ? orElse(work, [], () => lanesOf(work)) : [];
  for (const name of namedRepos(workspace, item).unknown)
    draft.report('warning', item.path, {
      code: 'unknown-repo',
      message: `${item.path} lists "${name}", which is not a repo.`,
      hint: 'Start each line under Repos with a name or a path.',
    });
  return {
    ...summarizeItem(workspace, item),
    root: workspace.root,
    tree: workspace.root === requireRoot(options) ? undefined : workspace.root,
    gate: step?.phase.gate ?? null,
    phases: phases.map(({ id }) => id),
    phaseLog: item.state.phases,
    artifacts: orElse(work, [], () => artifactsOf(work, step?.phase)),
    waves: lanes.map(({ wave, repo, status, stories }) => ({ wave, repo: repo.path, status, stories })),
    repos: await repoState(work),
    problems: draft.plan().problems,
  };
}

/** One item in full: its phase log, artifacts, waves and repos. */
export async function workStatus(options: ItemOptions = {}): Promise<WorkStatus> {
  return statusOf(openWork(options), options);
}

export interface Briefing extends WorkStatus {
  overview: string;
  /** The last few entries of the progress log. */
  recent: string[];
  next: string[];
  decisions: string[];
  /** What the protocol asks for now, with the commands for it. */
  actions: string[];
}

const RECENT_ENTRIES = 5;

const isWritten = (work: Work, output: Output): boolean => unlessBroken(() => checkArtifact(work, output).faults?.length) === 0;

async function actionsFor(work: Work, { artifacts, waves }: WorkStatus): Promise<string[]> {
  const { id, archived, state } = work.item;
  const run = (command: string, rest = ''): string => `\`yarn metarepo work ${command} ${id}${rest && ` ${rest}`}\``;
  const step = currentStep(work);
  if (!step)
    return archived || !state.protocol || openPhase(state) ? [] : [`The protocol is finished. Archive it: ${run('done')}.`];
  const { phase } = step;
  const outputs = orElse(work, [], () => outputsOf(step, phase).filter((output) => output.amend || !isWritten(step, output)));
  const open = waves.filter(({ status }) => status === 'ready' || status === 'in-progress');
  const targets = open.flatMap(({ repo, stories }) =>
    stories.length > 0 ? stories.filter(({ status }) => status !== 'done').map((story) => story.id) : [repo],
  );
  const specs = orElse(work, [], () => checksOf(step));
  const judgements = await reviewJudgements(step, specs);
  const unjudged = judgements.filter(({ status }) => status === 'PENDING');
  const leave = {
    strict: `Check it with ${run('review')}. Then a person runs ${run('approve')}.`,
    none: phasesOf(step, step.protocol).at(-1) === phase ? `Then run ${run('done')}.` : `Then run ${run('advance')}.`,
  }[phase.gate as string];
  return [
    ...artifacts.filter(({ edited }) => edited).map(({ path }) => `${path} was changed after it was approved.`),
    phase.agents[0] && `Do the ${phase.id} phase. Its brief: ${run('prompt', `--agent ${phase.agents[0]}`)}.`,
    outputs.length > 0 && `Write ${outputs.map(({ path }) => path).join(', ')}.`,
    phase.waves &&
      targets.length > 0 &&
      `Implement ${targets.join(', ')}: ${run('begin', targets[0])}, and then \`work finish\`.`,
    ...judgements.map(({ id: check, status, details }) => status === 'FAIL' && `Settle ${check}, which failed. ${details[0]}`),
    unjudged.length > 0 &&
      `Have a reviewer judge ${unjudged.map((spec) => spec.id).join(', ')}: ${run('prompt', '--agent gate-reviewer')}.`,
    leave ?? `Check it with ${run('review')}, and go on with ${run('advance')}.`,
  ].filter((line) => typeof line === 'string');
}

/** What someone who picks the item up needs: where it stands, what is next, and each repo's branch. */
export async function resumeWork(options: ItemOptions = {}): Promise<Briefing> {
  const work = openWork(options);
  const { text } = work.item;
  const status = await statusOf(work, options);
  const texts = (title: string): string[] => itemsOf(text, title).map((entry) => entry.text);
  markCurrent(work);
  return {
    ...status,
    overview: sectionText(text, SECTIONS.overview) ?? '',
    recent: texts(SECTIONS.log).slice(-RECENT_ENTRIES),
    next: openSteps(work.item).map((step) => step.text),
    decisions: texts(SECTIONS.decisions),
    actions: await actionsFor(work, status),
    problems: work.draft.plan().problems,
  };
}
