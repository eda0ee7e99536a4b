// Beginning and finishing a story or a repo, with the checks that stand between waves.
import { failure, usageError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { someOf, suggest } from '../../support/words.js';
import type { ChangeOptions } from '../../sync/change-workspace.js';
import { lookUpRepos } from '../../workspace/selection.js';
import { isCloned } from '../../workspace/workspace.js';
import { noteBranches } from '../branches.js';
import { checkContractsOf } from '../contracts.js';
import { Inspection } from '../gate/inspection.js';
import { checkOwnership, sealOf } from '../gate/ownership.js';
import { approvalChecks, runBuiltin } from '../gate/review.js';
import { type CheckResult, decide, type Override, unmetIn, type Verdict, verdictOf } from '../gate/verdict.js';
import { addToLog } from '../item.js';
import { changeWork, type ItemOptions, openWork, sameItem, type WorkChange } from '../open.js';
import { type GateMode, type Step, stepOf } from '../protocols/protocol.js';
import { now } from '../state.js';
import { planFile } from './plan.js';
import { type Story, updateStory } from './story.js';
import { completedRepos, type Lane, lanesOf } from './waves.js';
import { writeStories } from './write.js';

export interface ProgressOptions extends ItemOptions, ChangeOptions, Override {
  /** A story's id, or a repo, which stands for all of its stories. */
  target: string;
  /** When finishing one story: how long it took. */
  hours?: number;
}

export interface ProgressResult extends Verdict, Partial<WorkChange> {
  id: string;
  gate: GateMode;
  repo: string;
  stories: string[];
  wave: number;
  /** False when a check held it back. */
  recorded: boolean;
  /** The repos that may begin now. */
  ready: string[];
}

interface Target {
  lanes: Lane[];
  lane: Lane;
  /** Those that the word names and that are not done. */
  stories: Story[];
}

/** A repo that is done may be finished again, which checks it again after a later edit. */
function findTarget(step: Step, word: string, isFinish: boolean): Target {
  const { workspace, item, phase } = step;
  if (!phase.waves)
    throw failure(
      'not-now',
      `${item.id} is in ${phase.id}, a phase with no waves.`,
      `See \`yarn metarepo work resume ${item.id}\`.`,
    );
  const lanes = lanesOf(step);
  const isNamed = ({ id }: Story): boolean => id.toLowerCase() === word.toLowerCase();
  const ofStory = lanes.find(({ stories }) => stories.some(isNamed));
  const lane = ofStory ?? lanes.find(({ repo }) => lookUpRepos(workspace, word, ['repo'])?.includes(repo));
  const known = lanes.flatMap(({ repo, stories }) => [repo.name, ...stories.map(({ id }) => id)]);
  if (!lane) throw usageError('unknown-story', `"${word}" is neither a story nor a repo of ${item.id}.`, suggest(word, known));
  const stories = lane.stories.filter((story) => story.status !== 'done' && (!ofStory || isNamed(story)));
  if (ofStory ? stories.length === 0 : lane.status === 'done' && !isFinish)
    throw failure('already-done', `${word} is done.`, 'For more work, add a story to the plan.');

  const earlier = lanes.filter(({ wave, status }) => wave < lane.wave && status !== 'done').map(({ repo }) => repo.name);
  if (earlier.length > 0) {
    const message = `${lane.repo.name} is in wave ${lane.wave}, and must wait for ${someOf(earlier)}.`;
    throw failure('wave-not-ready', message, `Finish that first: \`yarn metarepo work finish ${item.id} ${earlier[0]}\`.`);
  }
  const needed = lanes.flatMap((one) => one.stories).filter((story) => story.status !== 'done' && !stories.includes(story));
  const blockers = needed.filter(({ id }) => stories.some(({ dependsOn }) => dependsOn.includes(id))).map(({ id }) => id);
  if (blockers.length > 0) throw failure('story-not-ready', `${word} depends on ${someOf(blockers)}.`, 'Finish that first.');
  return { lanes, lane, stories };
}

const closesWave = ({ lanes, lane, stories }: Target): boolean =>
  lane.stories.every((story) => story.status === 'done' || stories.includes(story)) &&
  lanes.every((other) => other === lane || other.wave !== lane.wave || other.status === 'done');

async function checksFor(step: Step, target: Target, isFinish: boolean, progress?: Progress): Promise<CheckResult[]> {
  const { lanes, lane } = target;
  const checks = await approvalChecks(step);
  if (isFinish)
    checks.push(
      await runBuiltin('ownership', 'Edits stay within what is owned', () => checkOwnership(new Inspection(step), target)),
    );
  const closing = isFinish && closesWave(target) ? lanes.filter(({ wave }) => wave === lane.wave).map(({ repo }) => repo) : [];
  const repos = [...completedRepos(lanes), ...closing];
  // Before a repo's first story too, since what was finished may have been changed, or not have reached this clone.
  if (closing.length > 0 || (lane.status === 'ready' && repos.length > 0))
    checks.push(
      await runBuiltin('contracts', 'The finished repos keep their contracts', () => checkContractsOf(step, repos, progress)),
    );
  return checks;
}

async function record(options: ProgressOptions, status: 'in-progress' | 'done'): Promise<ProgressResult> {
  const opened = stepOf(openWork(options));
  const { id } = opened.item;
  const { gate } = opened.phase;
  const settle = decide(gate, options);
  const isFinish = status === 'done';
  const seen = findTarget(opened, options.target, isFinish);
  if (options.hours !== undefined && seen.stories.length !== 1)
    throw usageError('usage', '--hours is for one story.', 'Name the story, not its repo.');
  const verdict = verdictOf(await checksFor(opened, seen, isFinish, options.progress));
  const outcome = settle(verdict);
  const about = {
    id,
    gate,
    repo: seen.lane.repo.path,
    stories: seen.stories.map((story) => story.id),
    wave: seen.lane.wave,
    ...verdict,
  };
  if (!outcome) return { ...about, recorded: false, ready: [] };

  const change = await changeWork(sameItem(options, opened), async (work, me) => {
    const step = stepOf(work);
    const { state } = step.item;
    const target = findTarget(step, options.target, isFinish);
    const { lanes, lane, stories } = target;
    const endsWave = isFinish && closesWave(target) && lane.status !== 'done';
    if (endsWave && !closesWave(seen))
      throw failure('changed-meanwhile', `${id} changed while it was checked.`, 'Run the command again.');
    if (step.draft.exists(planFile(step))) writeStories(step);
    const stamp = isFinish ? { finished: now(), actual_hours: options.hours } : { started: now() };
    for (const story of stories) if (story.status !== status) updateStory(step, story.path, { status, by: me, ...stamp });
    const canSeal = isFinish && isCloned(step.workspace, lane.repo);
    const sealed = canSeal ? sealOf(await new Inspection(step).changes([lane.repo])) : undefined;
    state.repos[lane.repo.path] = {
      ...state.repos[lane.repo.path],
      status: lane.stories.length > 0 ? undefined : status,
      sealed,
    };
    const wave = lanes.filter((other) => other.wave === lane.wave).map(({ repo }) => repo.path);
    if (endsWave) state.waves.push({ repos: wave, completed: now() });
    const [unmet, reason] = [unmetIn(verdict.checks), options.reason?.trim() ?? ''];
    if (outcome === 'overridden') state.overrides.push({ step: options.target, unmet, reason, by: me, at: now() });
    const what = [about.stories.join(', '), lane.repo.name].filter(Boolean).join(' in ');
    const notes = [
      endsWave && ` Wave ${lane.wave} is complete.`,
      unmet.length > 0 && ` Not met: ${unmet.join(', ')}.`,
      outcome === 'overridden' && ` Why: ${reason}`,
    ];
    if (isFinish || unmet.length > 0)
      addToLog(step.item, me, [`${isFinish ? 'Finished' : 'Began'} ${what}.`, ...notes].filter(Boolean).join(''));
    await noteBranches(step);
    return { ready: lanesOf(step).flatMap((one) => (one.status === 'ready' ? one.repo.path : [])) };
  });
  return { ...about, ...change, recorded: true };
}

/** Refuses until every earlier wave is complete and still keeps its contracts. */
export const beginStory = (options: ProgressOptions): Promise<ProgressResult> => record(options, 'in-progress');

/** Checks ownership, and at the end of a wave its contracts. */
export const finishStory = (options: ProgressOptions): Promise<ProgressResult> => record(options, 'done');
