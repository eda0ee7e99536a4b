import type { Draft } from '../src/files/draft.js';
import { formatJson, parseJson, valueAt } from '../src/files/json.js';
import { appendJsonItem } from '../src/files/json-edit.js';
import { nameOf, parentOf } from '../src/files/paths.js';
import { formatYaml } from '../src/files/yaml.js';
import type { Generator } from '../src/generate/generator.js';
import { BASE_LIST, findBaseList, findTypeList, promptLists, titleOf } from '../src/prompts/lists.js';
import { PROMPTS_FOLDER } from '../src/prompts/prompt.js';
import { assertValidName } from '../src/skills/rules.js';
import { usageError } from '../src/support/errors.js';
import { oneLine, slugify, suggest } from '../src/support/words.js';

export interface PromptAnswers {
  name: string;
  /** What to find out. */
  description?: string;
  /** Run it only for repos of this type. */
  type?: string;
  /** Earlier prompts whose answers it is given. */
  context?: string[];
  files?: string[];
  keywords?: string[];
}

/** The list that gets the prompt, and the prompt's own file. */
export function promptPlaces(draft: Draft, { name, type }: PromptAnswers): { list: string; file: string } {
  const list = type
    ? (findTypeList(draft, type) ?? `${PROMPTS_FOLDER}/${slugify(type)}/prompts.json`)
    : (findBaseList(draft) ?? BASE_LIST);
  const folder = parentOf(list) === PROMPTS_FOLDER ? `${PROMPTS_FOLDER}/shared` : parentOf(list);
  return { list, file: `${folder}/${name}.md` };
}

export const promptGenerator: Generator<PromptAnswers> = {
  name: 'prompt',
  description: 'A question that `investigate` asks about each repo',
  actions(answers, draft) {
    const { name, type, context = [], files = [], keywords = [] } = answers;
    assertValidName(name, 'prompt');
    if (type !== undefined) assertValidName(type, 'type');
    const known = promptLists(draft)(type).map((prompt) => prompt.name);
    if (known.includes(name))
      throw usageError('exists', `There is a prompt "${name}" already.`, 'Edit it, or choose another name.');
    const unknown = context.find((earlier) => !known.includes(earlier));
    if (unknown !== undefined) throw usageError('unknown-prompt', `There is no prompt "${unknown}".`, suggest(unknown, known));

    const { list, file } = promptPlaces(draft, answers);
    const description = oneLine(answers.description ?? '') || `Describe how this repo handles ${name.replaceAll('-', ' ')}.`;
    const frontmatter = formatYaml({ version: 1, title: titleOf(name), files, keywords, facts: ['layout'] });
    const entry = {
      name,
      file: file.slice(parentOf(list).length + 1),
      ...(context.length > 0 && { context: context.map((val) => ({ type: 'step', val })) }),
    };
    const addToList = (): void => {
      const text =
        draft.readText(list) ?? formatJson({ formatVersion: 1, extends: `../${nameOf(findBaseList(draft) ?? BASE_LIST)}` });
      const has = (key: string): boolean => valueAt(parseJson(text, list), [key]) !== undefined;
      const key = has('processing_order') && !has('additional_prompts') ? 'processing_order' : 'additional_prompts';
      draft.writeText(list, appendJsonItem(text, list, [key], entry));
      // Refuses what `investigate` would refuse.
      promptLists(draft)(type);
    };
    return [
      { type: 'new-file', path: file, templateFile: 'templates/new/prompt.md.hbs', data: { frontmatter, description } },
      { type: 'edit', edit: addToList },
    ];
  },
};
