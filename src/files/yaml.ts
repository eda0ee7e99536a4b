import { type Document, parseDocument, stringify } from 'yaml';
import { type MetarepoError, usageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { positionOf } from './text.js';

export interface YamlOptions {
  /** Keep every scalar as the text that was written, so `1.10` stays "1.10". */
  scalarsAsText?: boolean;
  /** Lines of the file that come before this text, for error positions. */
  linesBefore?: number;
}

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
  const cause = error.code === 'RESOURCE_EXHAUSTION' ? 'nested too deeply' : error.message;
  throw yamlError(`${name}:${line + (options.linesBefore ?? 0)}:${column}`, cause);
}

export function parseYaml(text: string, name: string, options: YamlOptions = {}): unknown {
  const document = parseYamlDocument(text, name, options);
  try {
    return document.toJS({ maxAliasCount: LIMITS.yamlAliases });
  } catch (error) {
    throw yamlError(name, (error as Error).message);
  }
}

/** Quotes whatever a YAML 1.1 reader would misread, and folds no lines. */
export function formatYaml(value: unknown): string {
  return stringify(value, { lineWidth: 0, version: '1.1', aliasDuplicateObjects: false });
}
