// Commands, rules and subagents: each is one Markdown file.

import fs from 'node:fs';
import path from 'node:path';
import { readSource } from '../clones/source-files.js';
import { decodeText } from '../files/text.js';
import { RULES_FOLDER } from '../rules/layout.js';
import { moveLinks } from '../rules/links.js';
import { globsIn } from '../rules/rules.js';
import { skillFile } from '../skills/read.js';
import { nameFrom } from '../skills/rules.js';
import { subagentFile } from '../subagents/read.js';
import { type Adoption, freeName } from './adoption.js';
import { settleWithCanonical } from './import-skills.js';
import { describe, formatLoosely, type LoosePage, parseLoosely } from './loose-frontmatter.js';

type Kind = 'skill' | 'rule' | 'agent';
/** What a page becomes, and the changes to its frontmatter for a given name. */
type Convert = (page: LoosePage, tool: string) => [Kind, (name: string) => Record<string, unknown>];

const FILE_OF: Record<Kind, (name: string) => string> = {
  skill: skillFile,
  agent: subagentFile,
  rule: (name) => `${RULES_FOLDER}/${name}.md`,
};
const WITHOUT_SCOPE = { globs: undefined, alwaysApply: undefined, applyTo: undefined };

const command: Convert = (page) => ['skill', (name) => ({ name, description: describe(page, name) })];

/** A rule that applies neither always nor to certain files is loaded on demand, which is what a skill is. */
const rule: Convert = (page) => {
  const { globs, applyTo, alwaysApply, description } = page.fields;
  const scope = globsIn(globs ?? applyTo);
  const isAlways = String(alwaysApply) === 'true' || scope.some((glob) => /^\*\*(\/\*)?$/.test(glob));
  if (!isAlways && scope.length === 0)
    return ['skill', (name) => ({ name, description: describe(page, name), ...WITHOUT_SCOPE })];
  return ['rule', () => ({ ...WITHOUT_SCOPE, description: description || undefined, globs: isAlways ? undefined : scope })];
};

const always: Convert = () => ['rule', () => ({})];

/** Fields that only one tool understands go under that tool's name. Loose ones are Claude's. */
const agent: Convert = (page, tool) => {
  const { name: _name, description: _description, ...own } = page.fields;
  const cannotWrite = tool === 'claude' ? own.tools && !/Edit|Write|Bash|\*/.test(String(own.tools)) : own.readonly === true;
  const nested =
    tool === 'claude' || Object.keys(own).length === 0
      ? {}
      : { ...Object.fromEntries(Object.keys(own).map((key) => [key, undefined])), [tool]: own };
  return [
    'agent',
    (name) => ({ name, description: describe(page, name), ...(cannotWrite ? { readOnly: true } : {}), ...nested }),
  ];
};

/** Where each tool keeps such files. The pattern's group gives the name. */
const PLACES: [pattern: RegExp, tool: string, convert: Convert][] = [
  [/^\.claude\/commands\/(.+)\.md$/, 'claude', command],
  [/^\.cursor\/commands\/(.+)\.md$/, 'cursor', command],
  [/^\.github\/prompts\/(.+)\.prompt\.md$/, 'copilot', command],
  [/^\.opencode\/commands?\/(.+)\.md$/, 'opencode', command],
  [/^\.cursor\/rules\/(.+?)(?:\/RULE)?\.mdc?$/, 'cursor', rule],
  [/^\.(cursorrules)$/, 'cursor', always],
  [/^\.github\/(copilot-instructions)\.md$/, 'copilot', always],
  [/^\.github\/instructions\/(.+)\.instructions\.md$/, 'copilot', rule],
  [/^\.claude\/agents\/(?:.*\/)?(.+)\.md$/, 'claude', agent],
  [/^\.github\/agents\/(.+)\.agent\.md$/, 'copilot', agent],
  [/^\.cursor\/agents\/(.+)\.md$/, 'cursor', agent],
];

function importPage(adoption: Adoption, from: string, title: string, tool: string, convert: Convert): void {
  const { draft, items } = adoption;
  const bytes = readSource(adoption.folder, [from]).content.get(from);
  // A link, such as copilot-instructions.md to AGENTS.md, has no text of its own.
  if (!bytes || fs.lstatSync(path.join(adoption.folder, from)).isSymbolicLink()) return;
  const page = parseLoosely(decodeText(bytes, from).text);
  const [kind, changes] = convert(page, tool);
  const wanted = nameFrom(kind === 'agent' && tool === 'claude' && page.fields.name ? String(page.fields.name) : title) || kind;
  const textAs = (name: string): string => {
    const isThere = (file: string): boolean => !file.startsWith('..') && fs.existsSync(path.join(adoption.folder, file));
    const body = moveLinks(page.body, from, FILE_OF[kind](name), (file) =>
      adoption.inPlace && isThere(file) ? file : undefined,
    );
    return formatLoosely({ ...page, body }, changes(name));
  };
  const { name, isSame } =
    kind === 'skill' && settleWithCanonical(adoption, wanted, { page, files: new Map() })
      ? { name: wanted, isSame: true }
      : freeName(wanted, tool, (candidate) => {
          const present = draft.readText(FILE_OF[kind](candidate));
          return present === undefined ? 'free' : present === textAs(candidate) ? 'same' : 'taken';
        });
  const to = FILE_OF[kind](name);
  if (!isSame && !draft.writeText(to, textAs(name))) return;
  if (adoption.inPlace) draft.delete(from);
  const detail = kind === 'skill' && /(^|\s)!`/.test(page.body) ? 'the agent, not the tool, now runs its !`commands`' : undefined;
  items.push({ kind, name, from, to, outcome: isSame ? 'duplicate' : 'imported', detail });
  adoption.tools.add(tool);
}

export function importPages(adoption: Adoption): void {
  for (const [pattern, tool, convert] of PLACES) {
    for (const file of adoption.files) {
      const title = pattern.exec(file)?.[1];
      if (title && !/(^|\/)readme$/i.test(title))
        adoption.draft.attempt(file, () => importPage(adoption, file, title, tool, convert));
    }
  }
}
