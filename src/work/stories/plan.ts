import validate from '../../../configs/work/plan.schema.json?validator';
import { yamlPlace } from '../../files/yaml-checked.js';
import { usageError } from '../../support/errors.js';
import { oneLine } from '../../support/words.js';
import { storedYaml } from '../../workspace/stored-yaml.js';
import { ITEM_FILES } from '../layout.js';
import { proseOf, sectionsOf } from '../markdown.js';
import type { Work } from '../open.js';

export interface PlannedStory {
  id: string;
  title: string;
  epic: string;
  repo: string;
  agent?: string;
  size?: string;
  estimate_hours?: number;
  requirements: string[];
  depends_on: string[];
  /** Folders and globs, within its repo, that it may change. */
  owns: string[];
  acceptance: string[];
  tests: string[];
  context: string;
}

export interface Plan {
  file: string;
  epics: { id: string; title: string; requirements: string[] }[];
  stories: PlannedStory[];
  /** `file:line` of a story. */
  placeOf(story: PlannedStory): string;
}

type StoredStory = Partial<PlannedStory> & Pick<PlannedStory, 'id' | 'title' | 'repo'>;
type StoredEpic = { id: string; title: string; requirements?: string[]; stories: StoredStory[] };

const parse = storedYaml<{ epics: StoredEpic[] }>(
  'invalid-plan',
  validate,
  'Follow .ai/protocols/templates/plan.yaml. Put a number such as 1.1, and text that holds ": ", in quotes.',
);

export const planFile = ({ item }: Work): string => `${item.folder}/${ITEM_FILES.plan}`;

export function readPlan(work: Work): Plan {
  const file = planFile(work);
  const text = work.draft.readText(file);
  if (text === undefined)
    throw usageError('no-plan', `${file} is missing.`, 'The solve phase writes it, with the epics and stories.');
  const { epics } = parse(text, file);
  const places = new Map<PlannedStory, (string | number)[]>();
  const placeOf = (story: PlannedStory): string => yamlPlace(text, file, places.get(story) ?? []);
  const seen = new Set<string>();
  for (const [at, epic] of epics.entries()) {
    for (const [index, stored] of epic.stories.entries()) {
      const story = {
        requirements: [],
        depends_on: [],
        owns: [],
        acceptance: [],
        tests: [],
        context: '',
        ...stored,
        epic: epic.id,
      };
      places.set(story, ['epics', at, 'stories', index]);
      // Ids become file names, which ignore case on some systems.
      if (seen.has(story.id.toLowerCase()))
        throw usageError('invalid-plan', `${placeOf(story)}: two stories have the id ${story.id}.`, 'Give each its own.');
      seen.add(story.id.toLowerCase());
    }
  }
  const outline = epics.map(({ id, title, requirements = [] }) => ({ id, title, requirements }));
  return { file, epics: outline, stories: [...places.keys()], placeOf };
}

export interface Requirement {
  /** Empty for a line that has a priority and no id. */
  id: string;
  /** P0 to P3. */
  priority?: string;
  text: string;
  place: string;
}

const REQUIREMENTS = /^\P{L}*((non-?\s?)?functional )?requirements\b/iu;
const ENTRY = /^( *[-*+](?= )|#+|\|| *\d+[.)]) *(?:\[.\] )?[*`]*((?!P\d\b)[A-Z]{1,5}-?\d+(?:\.\d+)*\b)?[*`]*(.*)/;
/** The one in brackets or in a cell of its own, else the first that is mentioned. */
const priorityIn = (text: string): RegExpExecArray | null =>
  /[([|][ *]*(P[0-3])[ *]*[)\]|]/.exec(text) ?? /\**\b(P[0-3])\b\**/.exec(text);

/** List items, headings and table rows that start with an id, as `- FR-1 (P0): ...` does, under any heading of requirements. */
export function readRequirements({ draft, item }: Work): Requirement[] {
  const file = `${item.folder}/${ITEM_FILES.requirements}`;
  const text = draft.readText(file) ?? '';
  const sections = sectionsOf(text).filter(({ level, title }) => level > 1 && REQUIREMENTS.test(title));
  const requirements: Requirement[] = [];
  let isUnderHeading = false;
  for (const [index, line] of proseOf(text).split('\n').entries()) {
    if (!sections.some(({ from, to }) => index > from && index < to)) continue;
    const [, marker = '', id = '', rest = ''] = ENTRY.exec(line) ?? [];
    const [stated = '', priority] = priorityIn(rest) ?? [];
    const isDetail = /^\s{2,}\S/.test(line);
    if (marker.startsWith('#')) isUnderHeading = !!id;
    // A detail may start with a word such as SHA-256, or speak of a priority. It takes both to be a requirement.
    const isEntry =
      isDetail || isUnderHeading ? id && (priority || marker.startsWith('#')) : id || (priority && !marker.startsWith('#'));
    const words = rest.replace(stated, ' ').replace(/^[\s:|*-]+|[\s|]+$/g, '');
    const last = requirements.at(-1);
    if (isEntry) requirements.push({ id, priority, text: oneLine(words), place: `${file}:${index + 1}` });
    else if (last && /^\s+\S/.test(line)) last.text += ` ${line.trim()}`;
  }
  return requirements;
}
