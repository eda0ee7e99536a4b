import { type Document, parseDocument, stringify } from 'yaml';
import { isRecord } from '../support/collections.js';
import { type MetarepoError, usageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { positionOf } from './text.js';

export interface YamlOptions {
  /** Keep every scalar as the text that was written, so `1.10` stays "1.10". */
  scalarsAsText?: boolean;
  /** Lines of the file that come before this text, for error positions. */
  linesBefore?: number;
}

/** Text that every version of YAML takes as it stands. Most frontmatter is only that, and sync reads all of it each time. */
function isPlain(value: unknown): boolean {
  return (
    typeof value === 'string' &&
    value.length < 1000 &&
    /^[a-z][\x20-\x7e]*$/i.test(value) &&
    !/: | #|[: ]$|^(y|n|yes|no|on|off|true|false|null|e[-+]?\d+)$/i.test(value)
  );
}

function plainFields(text: string): Record<string, string> | undefined {
  const pairs = text
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => line.split(': '));
  if (!pairs.every((pair) => pair.length === 2 && pair.every(isPlain))) return undefined;
  const fields = Object.fromEntries(pairs);
  return Object.keys(fields).length === pairs.length ? fields : undefined;
}

/** What comes along when text is copied from a page or a chat, and which the parser's own message does not name. */
const PASTED: [RegExp, string][] = [
  [/^```/, 'a Markdown code fence (```) is no part of YAML'],
  [/^[ -]*\u00a0|^[^:]*:\u00a0/, 'there is a no-break space (U+00A0) where YAML needs a plain one'],
];

function yamlError(where: string, cause: string): MetarepoError {
  return usageError(
    'invalid-yaml',
    `${where}: ${cause}.`,
    'Fix the YAML there. Text that holds ": " or starts with a symbol needs quotes.',
  );
}

/** A document that can be edited and written back with its comments. `name` is for errors. */
export function parseYamlDocument(text: string, name: string, options: YamlOptions = {}): Document {
  const document = parseDocument(text, { schema: options.scalarsAsText ? 'failsafe' : 'core', merge: true, prettyErrors: false });
  const [error] = document.errors;
  if (!error) return document;
  const { line, column } = positionOf(text, error.pos[0]);
  const near = text.split('\n').slice(Math.max(0, line - 2), line + 1);
  const pasted = PASTED.find(([pattern]) => near.some((each) => pattern.test(each)))?.[1];
  const cause = error.code === 'RESOURCE_EXHAUSTION' ? 'nested too deeply' : (pasted ?? error.message);
  throw yamlError(`${name}:${line + (options.linesBefore ?? 0)}:${column}`, cause);
}

export function parseYaml(text: string, name: string, options: YamlOptions = {}): unknown {
  const plain = plainFields(text);
  if (plain) return plain;
  const document = parseYamlDocument(text, name, options);
  try {
    return document.toJS({ maxAliasCount: LIMITS.yamlAliases });
  } catch (error) {
    throw yamlError(name, (error as Error).message);
  }
}

/** Quotes whatever a YAML 1.1 reader would misread, and folds no lines. */
export function formatYaml(value: unknown): string {
  const pairs = isRecord(value) && Object.getPrototypeOf(value) === Object.prototype ? Object.entries(value) : [];
  if (pairs.length > 0 && pairs.every(([key, field]) => isPlain(key) && isPlain(field)))
    return pairs.map(([key, field]) => `${key}: ${field}\n`).join('');
  return stringify(value, { lineWidth: 0, version: '1.1', aliasDuplicateObjects: false });
}
