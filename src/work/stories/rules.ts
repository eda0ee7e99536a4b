// What can be checked about a plan without reading its meaning. Each rule returns its faults.
import { isWithin, pathProblem } from '../../files/paths.js';
import { groupBy } from '../../support/collections.js';
import { orderInWaves } from '../../support/waves.js';
import { oneLine } from '../../support/words.js';
import { namedRepos } from '../item.js';
import { ITEM_FILES } from '../layout.js';
import type { Work } from '../open.js';
import { type PlannedStory, readPlan, readRequirements } from './plan.js';
import { liveStories, repoOfStory } from './story.js';

const SIZES = ['XS', 'S', 'M', 'L'];
const FEWEST_CONTEXT_WORDS = 15;
const POINTER = /\b(see|refer to|as (described|defined|specified) in|details in)\b[^;\n]*?(\.\s|;|\n|$)/gi;

type Faults = (string | false | undefined)[];

const eachStory =
  (rule: (story: PlannedStory, work: Work) => Faults) =>
  (work: Work): string[] => {
    const plan = readPlan(work);
    return plan.stories.flatMap((story) =>
      rule(story, work).flatMap((fault) => (fault ? `${plan.placeOf(story)}: ${story.id} ${fault}.` : [])),
    );
  };

function dependencies(work: Work): string[] {
  const graph = new Map(liveStories(work).map((story) => [story.id, story.dependsOn]));
  const unknown = eachStory(({ depends_on }) =>
    depends_on.map((id) => !graph.has(id) && `depends on ${id}, which is not a story`),
  );
  const { cycle } = orderInWaves([...graph.keys()], (id) => graph.get(id) ?? []);
  return [...unknown(work), ...(cycle ? [`These stories depend on each other: ${cycle.join(' -> ')}.`] : [])];
}

function contextWords(context: string): number {
  const words = new Intl.Segmenter('en', { granularity: 'word' }).segment(context.replace(POINTER, ' '));
  return [...words].filter(({ isWordLike }) => isWordLike).length;
}

export function requirementFaults(work: Work): string[] {
  const requirements = readRequirements(work);
  if (requirements.length === 0)
    return [`${work.item.folder}/${ITEM_FILES.requirements} has no line such as "- FR-1 (P0): ..." under "Requirements".`];
  return requirements.flatMap(({ id, priority, place }, index) => {
    if (!id) return `${place}: this ${priority} requirement has no id, such as FR-1, so no story can cover it.`;
    const isRepeat = requirements.findIndex((other) => other.id === id) < index;
    return [
      ...(priority ? [] : [`${place}: ${id} has no priority, P0 to P3.`]),
      ...(isRepeat ? [`${place}: ${id} is the id of an earlier requirement.`] : []),
    ];
  });
}

function coverage(work: Work): string[] {
  const { file, epics, stories } = readPlan(work);
  const requirements = readRequirements(work);
  // An epic holds what it lists. One that lists nothing holds what its stories cover.
  const claims = epics.flatMap((epic) => {
    const covered = stories.filter((story) => story.epic === epic.id).flatMap((story) => story.requirements);
    return [...new Set(epic.requirements.length > 0 ? epic.requirements : covered)].map((id) => ({ id, epic: epic.id }));
  });
  const owners = groupBy(claims, ({ id }) => id);
  const cited = new Set([...owners.keys(), ...stories.flatMap((story) => story.requirements)]);
  const faults = requirements
    .filter(({ id, priority }) => id && (priority === 'P0' || priority === 'P1'))
    .flatMap(({ id, priority, place }): Faults => {
      const held = (owners.get(id) ?? []).map(({ epic }) => epic);
      return [
        !stories.some((story) => story.requirements.includes(id)) && `${place}: no story covers ${id} (${priority}).`,
        held.length !== 1 && `${place}: ${id} must belong to one epic, and is in ${held.join(' and ') || 'none'}.`,
      ];
    });
  const unknown = [...cited].filter((id) => !requirements.some((known) => known.id === id));
  return [...requirementFaults(work), ...faults, ...unknown.map((id) => `${file}: there is no requirement ${id}.`)].filter(
    (fault) => typeof fault === 'string',
  );
}

function repos(work: Work): string[] {
  const stories = liveStories(work);
  const foreign = eachStory((story) => [
    !repoOfStory(work, story) && `is for "${story.repo}", which does not name one of this work's repos`,
  ]);
  const idle = namedRepos(work.workspace, work.item).repos.filter(
    (repo) => !stories.some((story) => repoOfStory(work, story) === repo),
  );
  return [
    ...foreign(work),
    ...idle.map(({ path }) => `${path} has no story. Add one, or take it off the Repos in ${work.item.path}.`),
  ];
}

/** Such a path would match no edit. A repo `api` at the root may well have a folder `api`, so that is let through. */
function startsAtRoot(work: Work, story: PlannedStory, glob: string): boolean {
  const folder = repoOfStory(work, story)?.path ?? '';
  return folder.includes('/') && isWithin(glob, folder) && !work.draft.exists(`${folder}/${folder}`);
}

export const STORY_RULES: Record<string, (work: Work) => string[]> = {
  'story-dependencies': dependencies,
  'story-acceptance': eachStory(({ acceptance }) => [
    acceptance.length === 0 && 'has no acceptance criteria',
    ...acceptance.map(
      (line) =>
        !/^\W*given\b\W*[\p{L}\p{N}].*\bwhen\b\W*[\p{L}\p{N}].*\bthen\b.*[\p{L}\p{N}]/iu.test(oneLine(line, 2000)) &&
        `has a criterion that is not Given/When/Then: "${oneLine(line, 60)}"`,
    ),
  ]),
  'story-size': eachStory(({ size = '' }) => [
    /^X+L$/i.test(size) ? `is sized ${size}, so split it` : !SIZES.includes(size) && `needs a size: ${SIZES.join(', ')}`,
  ]),
  'story-tests': eachStory(({ tests }) => [tests.every((test) => /^(none|n\/a|-)?\.?$/i.test(test.trim())) && 'states no tests']),
  'story-ownership': eachStory((story, work) => [
    story.owns.every((glob) => !glob.trim()) && 'does not say what it owns',
    ...story.owns.map((glob) => pathProblem(glob) && `owns "${glob}", which is not a path in its repo`),
    ...story.owns.map((glob) => startsAtRoot(work, story, glob) && `owns "${glob}", but paths start at the top of its repo`),
  ]),
  'story-context': eachStory(({ context }) => [
    contextWords(context) < FEWEST_CONTEXT_WORDS &&
      'has too little context of its own: write in what its developer must know, not where to find it',
  ]),
  'story-coverage': coverage,
  'story-repos': repos,
};
