import { type RepoStatus, readRepoStatus } from '../../clones/status.js';
import { hashOf } from '../../files/text.js';
import { LOCAL_JOBS, mapParallel } from '../../support/parallel.js';
import { plural } from '../../support/words.js';
import { reposOf, scopeIn } from '../item.js';
import type { Story } from '../stories/story.js';
import { type Lane, lanesOf } from '../stories/waves.js';
import type { ChangedFile } from './changes.js';
import { type Inspection, matcher } from './inspection.js';
import type { Found } from './verdict.js';

const markOf = ({ file, hash }: ChangedFile): string => hashOf(`${file}\0${hash}`).slice(0, 6);

export const sealOf = (changes: readonly ChangedFile[]): string => changes.map(markOf).join(' ');

function describeOther({ path, changes, ahead }: RepoStatus): string[] {
  const what = changes ? plural(changes, 'changed file') : ahead && plural(ahead, 'unpushed commit');
  return what ? [`${path} is not part of this work, and has ${what}.`] : [];
}

/**
 * Git does not say which agent made an edit, so each edit must be owned by a story that is under way or done.
 * With `finishing`, repos that are under way beside it are left out, and finished ones must be as they were left.
 */
export async function checkOwnership(inspection: Inspection, finishing?: { lane: Lane; stories: Story[] }): Promise<Found> {
  const { step } = inspection;
  const { workspace, item } = step;
  const lanes = lanesOf(step);
  const inWaves = step.protocol.phases.some(({ waves }) => waves);
  const laneOf = (path: string): Lane | undefined => lanes.find(({ repo }) => repo.path === path);
  const repos = inspection
    .repos()
    .filter(
      ({ path }) => !finishing || path === finishing.lane.repo.path || ['waiting', 'done'].includes(laneOf(path)?.status ?? ''),
    );
  const isActive = ({ id, status }: Story): boolean =>
    status !== 'todo' || !inWaves || !!finishing?.stories.some((story) => story.id === id);
  const owners = new Map(lanes.map((lane) => [lane, lane.stories.map((story) => ({ story, owns: matcher(story.owns) }))]));

  const faultOf = (change: ChangedFile): string | undefined => {
    const { repo, file, path, merged } = change;
    const lane = laneOf(repo.path);
    const { sealed } = item.state.repos[repo.path] ?? {};
    if (finishing && lane?.status === 'done' && repo.path !== finishing.lane.repo.path) {
      if (merged || sealed === undefined || sealed.includes(markOf(change))) return undefined;
      return `${path} was edited after ${repo.name} was finished. If that is meant, run \`work finish\` for ${repo.name} again.`;
    }
    const scope = scopeIn(item, repo);
    if (lane?.status === 'waiting' && inWaves)
      return merged ? undefined : `${path} was edited, but ${repo.name} waits for wave ${lane.wave}.`;
    if (scope.length > 0 && !matcher(scope)(path)) return `${path} is outside the scope, ${scope.join(', ')}.`;
    if (!lane?.stories.length) return undefined;
    const claims = (owners.get(lane) ?? []).filter(({ owns }) => owns(file)).map(({ story }) => story);
    if (claims.some(isActive)) return undefined;
    return claims[0]
      ? `${path} belongs to ${claims[0].id}, which has not begun.`
      : `${path} is outside what the stories of ${repo.name} own.`;
  };
  const changes = await inspection.changes(repos);
  const own = reposOf(workspace, item);
  const others = await mapParallel(
    workspace.repos.filter((repo) => !own.includes(repo)),
    LOCAL_JOBS,
    (repo) => readRepoStatus(workspace, repo),
  );
  return {
    faults: changes.flatMap((change) => faultOf(change) ?? []),
    // These may be someone's other work, so they never block.
    warnings: others.flatMap(describeOther),
  };
}
