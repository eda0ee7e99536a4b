// A story's file holds its status, so that people who finish different stories never conflict.
import { formatFrontmatter, parseFrontmatter } from '../../files/frontmatter.js';
import { usageError } from '../../support/errors.js';
import { assertKnownFormat } from '../../workspace/format-version.js';
import type { Repo } from '../../workspace/registry.js';
import { lookUpRepos } from '../../workspace/selection.js';
import { reposOf } from '../item.js';
import { ITEM_FILES } from '../layout.js';
import type { Work } from '../open.js';
import { WORK_FORMAT } from '../state.js';
import { planFile, readPlan } from './plan.js';

const STATUSES = ['todo', 'in-progress', 'done', 'deprecated'] as const;

export interface Story {
  id: string;
  path: string;
  title: string;
  status: (typeof STATUSES)[number];
  repo: string;
  agent?: string;
  size?: string;
  dependsOn: string[];
  owns: string[];
  estimateHours?: number;
  actualHours?: number;
}

export const storyFile = ({ item }: Work, id: string): string => `${item.folder}/${ITEM_FILES.stories}/${id}.md`;

const textOf = (value: unknown): string | undefined => (value == null ? undefined : String(value));
const hoursOf = (value: unknown): number | undefined => (typeof value === 'number' && value > 0 ? value : undefined);

function toStory(id: string, path: string, fields: Record<string, unknown>): Story {
  const status = STATUSES.find((known) => known === (fields.status ?? 'todo'));
  if (!status)
    throw usageError(
      'invalid-story',
      `${path}: the status cannot be "${fields.status}".`,
      `Write one of: ${STATUSES.join(', ')}.`,
    );
  return {
    id,
    path,
    title: textOf(fields.title) ?? id,
    status,
    repo: textOf(fields.repo) ?? '',
    agent: textOf(fields.agent),
    size: textOf(fields.size),
    dependsOn: [fields.depends_on ?? []].flat().map(String),
    owns: [fields.owns ?? []].flat().map(String),
    estimateHours: hoursOf(fields.estimate_hours),
    actualHours: hoursOf(fields.actual_hours),
  };
}

/** As their files have them. */
export function writtenStories(work: Work): Story[] {
  return work.draft.list(`${work.item.folder}/${ITEM_FILES.stories}`).flatMap(({ name }) => {
    const [id, path] = [name.slice(0, -3), storyFile(work, name.slice(0, -3))];
    const fields = name.endsWith('.md') ? parseFrontmatter(work.draft.readText(path) ?? '', path).fields : undefined;
    assertKnownFormat(fields, path, WORK_FORMAT);
    return fields?.repo ? [toStory(id, path, fields)] : [];
  });
}

/** The stories that count: those that are done, as they were done, and the rest as the plan now has them. */
export function liveStories(work: Work): Story[] {
  const written = writtenStories(work);
  const planned = (work.draft.exists(planFile(work)) ? readPlan(work).stories : []).map((story) => {
    const known = written.find(({ id }) => id === story.id);
    const status = known?.status === 'in-progress' ? known.status : 'todo';
    return known?.status === 'done' ? known : toStory(story.id, storyFile(work, story.id), { ...story, status });
  });
  return [...planned, ...written.filter((story) => story.status === 'done' && !planned.includes(story))];
}

/** Undefined when the story's repo is not one of the item's. */
export function repoOfStory({ workspace, item }: Work, story: { repo: string }): Repo | undefined {
  const own = reposOf(workspace, item);
  const [repo, other] = (lookUpRepos(workspace, story.repo, ['repo']) ?? []).filter((one) => own.includes(one));
  return other ? undefined : repo;
}

export function updateStory({ draft }: Work, path: string, changes: object, body?: (before: string) => string): void {
  const before = parseFrontmatter(draft.readText(path) ?? '', path);
  const [fields, text] = [{ ...before.fields, ...changes }, body?.(before.body) ?? before.body];
  if (formatFrontmatter(fields, text) !== formatFrontmatter(before.fields ?? {}, before.body))
    draft.writeText(path, formatFrontmatter(fields, text));
}
