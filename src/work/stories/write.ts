// Turns the plan into one page for each story, holding all that its developer needs.
import { readBlock, writeBlock } from '../../files/blocks.js';
import { markdownCode, markdownLink, markdownText } from '../../files/markdown.js';
import type { ChangeOptions } from '../../sync/change-workspace.js';
import { contractsOf } from '../contracts.js';
import { ITEM_FILES } from '../layout.js';
import { contained, listItem, titled } from '../markdown.js';
import { changeWork, type ItemOptions, type Work, type WorkChange } from '../open.js';
import { WORK_FORMAT } from '../state.js';
import { type Plan, type PlannedStory, readPlan, readRequirements } from './plan.js';
import { STORY_RULES } from './rules.js';
import { repoOfStory, storyFile, updateStory, writtenStories } from './story.js';

function fenced(text: string, language: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}

const list = (lines: readonly string[]): string => lines.map(listItem).join('\n');

function storyText(work: Work, plan: Plan, story: PlannedStory): string {
  const repo = repoOfStory(work, story);
  const requirements = readRequirements(work).filter(({ id }) => story.requirements.includes(id));
  const before = plan.stories.filter(({ id }) => story.depends_on.includes(id));
  const contracts = contractsOf(work).filter(({ repos }) => repo && repos.includes(repo));
  return [
    `# ${story.id}: ${markdownText(story.title)}`,
    `In ${markdownCode(repo?.path ?? story.repo)}, change only: ${story.owns.map(markdownCode).join(', ')}.`,
    ...titled('Context', contained(story.context)),
    ...titled('Requirements', list(requirements.map(({ id, priority, text }) => `${id} (${priority}): ${text}`))),
    ...titled('Acceptance criteria', list(story.acceptance)),
    ...titled('Tests', list(story.tests)),
    ...titled('Builds on', list(before.map(({ id, title, repo: where }) => `${id} (${where}): ${title}`))),
    ...titled(
      'Contracts',
      contracts.map(({ file }) => `${markdownCode(file)}:\n\n${fenced(work.draft.readText(file) ?? '', 'yaml')}`).join('\n\n'),
    ),
  ].join('\n\n');
}

function epicsText({ epics, stories }: Plan): string {
  const line = ({ id, title, repo, size }: PlannedStory): string =>
    `- ${markdownLink(id, `${ITEM_FILES.stories}/${id}.md`)}: ${markdownText(`${title} (${[repo, size].filter(Boolean).join(', ')})`)}`;
  return epics
    .flatMap(({ id, title, requirements }) => [
      `## ${markdownText(`${id}: ${title}`)}`,
      ...(requirements.length > 0 ? [`Requirements: ${markdownText(requirements.join(', '))}.`] : []),
      stories
        .filter(({ epic }) => epic === id)
        .map(line)
        .join('\n'),
    ])
    .join('\n\n');
}

export interface WrittenStory {
  id: string;
  path: string;
  /** `kept`: it is done, so what the plan now says of it was not written. */
  outcome: 'created' | 'updated' | 'unchanged' | 'kept' | 'deprecated';
}

/** A story that is done is never rewritten, and one that left the plan is marked, not deleted. Notes outside the block stay. */
export function writeStories(work: Work): WrittenStory[] {
  const { draft, item } = work;
  const plan = readPlan(work);
  const written = writtenStories(work);
  const planned = plan.stories.map((story): WrittenStory => {
    const { id, title, epic, repo, agent, size, estimate_hours, depends_on, owns } = story;
    const [path, text] = [storyFile(work, id), storyText(work, plan, story)];
    const [before, known] = [draft.readText(path), written.find((one) => one.id === id)];
    if (known?.status === 'done')
      return { id, path, outcome: readBlock(before ?? '', path, 'story') === text ? 'unchanged' : 'kept' };
    const status = known?.status === 'in-progress' ? known.status : 'todo';
    const fields = { formatVersion: WORK_FORMAT, title, status, epic, repo, agent, size, estimate_hours, depends_on, owns };
    updateStory(work, path, fields, (body) => writeBlock(body, path, 'story', text) + (body ? '' : '\n## Notes\n'));
    return { id, path, outcome: before === undefined ? 'created' : before === draft.readText(path) ? 'unchanged' : 'updated' };
  });
  const dropped = written.filter(({ id }) => !planned.some((story) => story.id === id));
  for (const { path, status } of dropped) if (status !== 'done') updateStory(work, path, { status: 'deprecated' });
  const epics = `${item.folder}/${ITEM_FILES.epics}`;
  draft.writeText(epics, writeBlock(draft.readText(epics) ?? '# Epics\n', epics, 'epics', epicsText(plan)));
  return [
    ...planned,
    ...dropped.map(({ id, path, status }): WrittenStory => ({ id, path, outcome: status === 'done' ? 'kept' : 'deprecated' })),
  ];
}

/** Checks the plan, and if it is sound writes the epics and stories. */
export function solveWork(
  options: ItemOptions & ChangeOptions = {},
): Promise<WorkChange & { faults: string[]; stories: WrittenStory[] }> {
  return changeWork(options, (work) => {
    const faults = Object.values(STORY_RULES).flatMap((rule) => rule(work));
    return { faults, stories: faults.length > 0 ? [] : writeStories(work) };
  });
}
