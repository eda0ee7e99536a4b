import fs from 'node:fs';
import path from 'node:path';
import validate from '../../configs/prompts/list.schema.json?validator';
import { isInside } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { jsonLineOf, type KeyPath, parseJson } from '../files/json.js';
import { parentOf } from '../files/paths.js';
import { assertValid, describeKeyPath } from '../files/schema.js';
import { usageError } from '../support/errors.js';
import { slugify, suggest } from '../support/words.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import { PROMPTS_FOLDER, type PromptFile, parsePrompt } from './prompt.js';

export interface Prompt extends PromptFile {
  name: string;
  title: string;
  /** The earlier prompts whose answers it is given. */
  context: string[];
}

interface Entry {
  name: string;
  file: string;
  context?: { val: string }[];
}

interface List {
  extends?: string;
  processing_order?: Entry[];
  additional_prompts?: Entry[];
}

const LIST_FORMAT = 1;
export const BASE_LIST = `${PROMPTS_FOLDER}/base_prompts.json`;
const OTHER_BASE_LISTS = ['base.json', 'prompts.json'].map((name) => `${PROMPTS_FOLDER}/${name}`);
/** Spellings of one type. */
const SAME_TYPES = [
  ['backend', 'service'],
  ['library', 'libraries'],
  ['infrastructure', 'infra', 'infra-as-code'],
];

export function findBaseList(draft: Draft): string | undefined {
  return [BASE_LIST, ...OTHER_BASE_LISTS].find((file) => draft.exists(file));
}

export function findTypeList(draft: Draft, written = ''): string | undefined {
  const type = slugify(written);
  const names = type ? [type, ...(SAME_TYPES.find((same) => same.includes(type)) ?? [])] : [];
  return names
    .flatMap((name) => [`${PROMPTS_FOLDER}/${name}/prompts.json`, `${PROMPTS_FOLDER}/${name}.json`])
    .find((file) => draft.exists(file));
}

/** A list may name only files in the prompts folder, because what it names is sent to the model. */
function resolveFile(draft: Draft, list: string, written: string, place: string): string {
  // Some base lists are written as if they lay in a type's folder.
  const candidates = [parentOf(list), `${PROMPTS_FOLDER}/type`, PROMPTS_FOLDER, `${PROMPTS_FOLDER}/shared`]
    .map((folder) => path.posix.join(folder, written.replaceAll('\\', '/')))
    .filter((file) => file.startsWith(`${PROMPTS_FOLDER}/`));
  const found = candidates.find((file) => draft.readBytes(file));
  const real = (file: string): string => fs.realpathSync(path.join(draft.root, file));
  const leadsOut = found && fs.existsSync(path.join(draft.root, found)) && !isInside(real(PROMPTS_FOLDER), real(found));
  if (found && !leadsOut) return found;
  throw usageError(
    'invalid-prompts',
    `${place}: "${written}" is not a file in ${PROMPTS_FOLDER}/.`,
    'Write the path from the folder of the list.',
  );
}

function readList(draft: Draft, file: string, trail: string[]): Prompt[] {
  const text = draft.readText(file) ?? '';
  const list = parseJson(text, file);
  const placeOf = (keyPath: KeyPath): string => `${file}:${jsonLineOf(text, keyPath)}`;
  const invalid = (keyPath: KeyPath, cause: string, hint: string): Error =>
    usageError('invalid-prompts', `${placeOf(keyPath)}: ${cause}.`, hint);
  assertKnownFormat(list, file, LIST_FORMAT);
  assertValid<List>(validate, list, {
    code: 'invalid-prompts',
    locate: (keyPath) => `${placeOf(keyPath)}: ${describeKeyPath(keyPath)}`,
    hint: 'An entry looks like {"name": "data", "file": "shared/data.md", "context": [{"type": "step", "val": "overview"}]}.',
  });
  const base = findBaseList(draft);
  const impliedParent = list.processing_order || base === file ? undefined : base;
  const parent = list.extends === undefined ? impliedParent : resolveFile(draft, file, list.extends, placeOf(['extends']));
  if (parent && [...trail, file].includes(parent))
    throw invalid(['extends'], `this leads back to ${parent}`, 'Remove one "extends".');
  const prompts = parent ? readList(draft, parent, [...trail, file]) : [];
  const own = new Set<string>();
  for (const key of ['processing_order', 'additional_prompts'] as const) {
    for (const [index, { name, file: written, context = [] }] of (list[key] ?? []).entries()) {
      if (own.has(name)) throw invalid([key, index], `"${name}" is listed twice`, 'Rename or remove one.');
      own.add(name);
      // An entry with an inherited name takes that prompt's place.
      const inherited = prompts.findIndex((prompt) => prompt.name === name);
      const position = inherited < 0 ? prompts.length : inherited;
      const earlier = prompts.slice(0, position).map((prompt) => prompt.name);
      const unknown = context.find(({ val }) => !earlier.includes(val))?.val;
      if (unknown !== undefined)
        throw invalid(
          [key, index, 'context'],
          `"${unknown}" is not a prompt that comes before "${name}"`,
          suggest(unknown, earlier),
        );
      const source = resolveFile(draft, file, written, placeOf([key, index, 'file']));
      const prompt = parsePrompt(draft.readText(source) ?? '', source);
      prompts[position] = { ...prompt, name, title: prompt.title ?? titleOf(name), context: context.map(({ val }) => val) };
    }
  }
  if (prompts.length === 0 && trail.length === 0) throw invalid([], 'the list has no prompts', 'Put them in "processing_order".');
  return prompts;
}

export const titleOf = (name: string): string => name.replace(/[-_]+/g, ' ').replace(/^./, (first) => first.toUpperCase());

/** Gives the prompts for a repo's type, in order, reading each list once. */
export function promptLists(draft: Draft): (type?: string) => Prompt[] {
  const read = new Map<string, Prompt[]>();
  return (type) => {
    const file = findTypeList(draft, type) ?? findBaseList(draft);
    if (!file) throw usageError('no-prompts', `${BASE_LIST} is missing.`, `Restore it with \`git restore ${PROMPTS_FOLDER}\`.`);
    const prompts = read.get(file) ?? readList(draft, file, []);
    read.set(file, prompts);
    return prompts;
  };
}
