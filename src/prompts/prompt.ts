import validate from '../../configs/prompts/prompt.schema.json?validator';
import { parseFrontmatter } from '../files/frontmatter.js';
import { assertValid, describeKeyPath } from '../files/schema.js';
import { positionOf } from '../files/text.js';
import { usageError } from '../support/errors.js';

export const PROMPTS_FOLDER = '.ai/prompts';

const FACT_KINDS = ['layout', 'modules', 'dependencies', 'endpoints', 'calls', 'tables', 'topics'] as const;
export type FactKind = (typeof FACT_KINDS)[number];

/** One Markdown file of instructions, and what it wants to be shown. */
export interface PromptFile {
  version: string;
  title?: string;
  /** Globs of the files to show, best first. */
  files: string[];
  /** Files that hold these words are shown too. */
  keywords: string[];
  facts: FactKind[];
  instructions: string;
}

type Fields = Partial<Omit<PromptFile, 'version' | 'instructions'>> & { version?: string | number };

/** Prompts written for other tools name their inputs in place. Ours come before the task, where they stay data. */
const PLACEHOLDERS: Record<string, string> = {
  '{previous_context}': '(See the material of kind "earlier-answer".)',
  '{repo_structure}': '(See the material of kinds "layout", "file" and "other-files".)',
  '{repo_deps}': '(See the material of kind "dependencies", and the manifests among the files.)',
};

export function parsePrompt(text: string, file: string): PromptFile {
  const { fields = {}, body } = parseFrontmatter(text, file);
  assertValid<Fields>(validate, fields, {
    code: 'invalid-prompt',
    locate: (keyPath) => `${file}:${positionOf(text, text.indexOf(`\n${keyPath[0]}:`) + 1).line}: ${describeKeyPath(keyPath)}`,
    hint: 'The fields are version, title, description, files, keywords and facts.',
  });
  const [versionLine = '', lineVersion] = /^\s*version *= *(\S+) *(?:\n|$)/.exec(body) ?? [];
  const instructions = body
    .slice(versionLine.length)
    .replace(/\{\w+\}/g, (placeholder) => PLACEHOLDERS[placeholder] ?? placeholder)
    .trim();
  if (!instructions) throw usageError('invalid-prompt', `${file} holds no instructions.`, 'Write them below the frontmatter.');
  const { version = lineVersion ?? 1, title, files = [], keywords = [], facts = [...FACT_KINDS] }: Fields = fields;
  return { version: String(version), title, files, keywords: keywords.map((word) => word.toLowerCase()), facts, instructions };
}
