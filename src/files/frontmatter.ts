import { isRecord } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { formatYaml, parseYaml } from './yaml.js';

export interface MarkdownDocument {
  /** Undefined when the file has no frontmatter. */
  fields: Record<string, unknown> | undefined;
  body: string;
}

/** Reads `---` YAML frontmatter, also below blank lines and comments. `name` is for errors. */
export function parseFrontmatter(text: string, name: string): MarkdownDocument {
  const opening = /^(?:\s*<!--(?:(?!-->)[\s\S])*-->)*\s*---[ \t]*\n/.exec(text)?.[0];
  if (opening === undefined) return { fields: undefined, body: text };
  const rest = text.slice(opening.length);
  const closing = /^---[ \t]*(\n|$)/m.exec(rest);
  if (!closing)
    throw usageError(
      'invalid-frontmatter',
      `${name}:1: the frontmatter is never closed.`,
      'End it with a line that holds only ---.',
    );
  const fields = parseYaml(rest.slice(0, closing.index), name, { linesBefore: opening.split('\n').length - 1 }) ?? {};
  if (!isRecord(fields))
    throw usageError(
      'invalid-frontmatter',
      `${name}:2: the frontmatter is not a set of fields.`,
      'Write one `key: value` per line.',
    );
  return { fields, body: rest.slice(closing.index + closing[0].length) };
}

export function formatFrontmatter(fields: Record<string, unknown>, body: string): string {
  return `---\n${formatYaml(fields)}---\n\n${body.replace(/^\n+/, '')}`;
}
