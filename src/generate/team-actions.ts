// Plop's own file actions write straight to disk. These do the same to a draft, so that a team's
// generators get --dry-run, the lock, and all-or-nothing writes.
import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { readTextIfExists, relativePath } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { usageError } from '../support/errors.js';

export interface TeamAction {
  type: string;
  path?: string;
  template?: string;
  templateFile?: string;
  templateFiles?: string | string[] | (() => string[]);
  destination?: string;
  base?: string;
  stripExtensions?: string[];
  globOptions?: object;
  pattern?: string | RegExp;
  separator?: string;
  unique?: boolean;
  force?: boolean;
  skipIfExists?: boolean;
  data?: object | (() => object | Promise<object>);
  transform?(text: string, data: object): string | Promise<string>;
}

export interface Stage {
  draft: Draft;
  /** The folder that template paths start from. */
  templates: string;
  data: object;
  render(template: string): string;
}

const refuse = (message: string): Error =>
  usageError('generator-failed', message, 'Check the generator in plopfile.mjs. Nothing was written.');
const targetOf = ({ draft, render }: Stage, written = ''): string =>
  relativePath(draft.root, path.resolve(draft.root, render(written)));

function textOf(stage: Stage, { template = '', templateFile }: TeamAction): string {
  const text = templateFile
    ? readTextIfExists(path.resolve(stage.templates, stage.render(templateFile)), templateFile)
    : template;
  if (text === undefined) throw refuse(`The template ${templateFile} does not exist.`);
  return stage.render(text);
}

function mayCreate({ draft }: Stage, file: string, action: TeamAction): boolean {
  if (!draft.exists(file) || action.force) return true;
  if (action.skipIfExists) return false;
  throw usageError('exists', `${file} already exists.`, 'Edit it, or choose another name.');
}

async function add(stage: Stage, action: TeamAction): Promise<void> {
  const file = targetOf(stage, action.path);
  if (!mayCreate(stage, file, action)) return;
  const text = textOf(stage, action);
  stage.draft.writeText(file, (await action.transform?.(text, stage.data)) ?? text, { executable: text.startsWith('#!') });
}

async function addMany(stage: Stage, action: TeamAction): Promise<void> {
  const { templateFiles = [], stripExtensions = ['hbs'], base } = action;
  const patterns = [typeof templateFiles === 'function' ? templateFiles() : templateFiles].flat().map(stage.render);
  for (const source of globSync(patterns, { cwd: stage.templates, ...action.globOptions }).sort()) {
    const below = base
      ? relativePath(path.resolve(stage.templates, stage.render(base)), path.resolve(stage.templates, source))
      : source.replace(/^[^/]*\//, '');
    const { ext, name } = path.posix.parse(below);
    const stripped = stripExtensions.includes(ext.slice(1)) && name.includes('.') ? below.slice(0, -ext.length) : below;
    const target = `${action.destination}/${stripped}`;
    const bytes = fs.readFileSync(path.resolve(stage.templates, source));
    if (!bytes.includes(0)) await add(stage, { ...action, path: target, templateFile: source });
    else if (mayCreate(stage, targetOf(stage, target), action)) stage.draft.writeBytes(targetOf(stage, target), bytes);
  }
}

async function rewrite(stage: Stage, action: TeamAction, change: (text: string) => string): Promise<void> {
  const file = targetOf(stage, action.path);
  const before = stage.draft.readText(file);
  if (before === undefined) throw refuse(`${file} does not exist, so it cannot be changed.`);
  const after = change(before);
  stage.draft.writeText(file, (await action.transform?.(after, stage.data)) ?? after);
}

/** A `$1` in the template is a group of the pattern, as in Plop. One in an answer is text. */
function modify(stage: Stage, action: TeamAction): Promise<void> {
  const source = textOf({ ...stage, render: (text) => (text === action.templateFile ? stage.render(text) : text) }, action);
  const replacement = stage.render(source.replaceAll('$', '\0')).replaceAll('$', '$$$$').replaceAll('\0', '$');
  return rewrite(stage, action, (text) => (action.pattern ? text.replace(action.pattern, replacement) : text));
}

function append(stage: Stage, action: TeamAction): Promise<void> {
  const { pattern, separator = '\n', unique = true } = action;
  const added = textOf(stage, action);
  return rewrite(stage, action, (text) => {
    if (unique && `${separator}${text}${separator}`.includes(`${separator}${added}${separator}`)) return text;
    return pattern ? text.replace(pattern, (match) => match + separator + added) : text + (text && separator) + added;
  });
}

export const DRAFT_ACTIONS: Record<string, (stage: Stage, action: TeamAction) => Promise<void>> = {
  add,
  addMany,
  modify,
  append,
};
