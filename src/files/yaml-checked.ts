import { isNode } from 'yaml';
import { usageError } from '../support/errors.js';
import { conflictOffset } from './conflicts.js';
import type { KeyPath } from './json.js';
import { assertValid, describeKeyPath, type Validator } from './schema.js';
import { positionOf } from './text.js';
import { parseYaml, parseYamlDocument } from './yaml.js';

/** `file:line` of the value at `keyPath`, or of its nearest parent. */
export function yamlPlace(text: string, file: string, keyPath: KeyPath): string {
  const document = parseYamlDocument(text, file);
  for (let length = keyPath.length; length > 0; length--) {
    const node = document.getIn(keyPath.slice(0, length), true);
    if (isNode(node) && node.range) return `${file}:${positionOf(text, node.range[0]).line}`;
  }
  return `${file}:1`;
}

export function assertNoConflict(text: string, file: string, hint = 'Resolve it, keeping what both sides meant.'): void {
  const offset = conflictOffset(text);
  if (offset >= 0)
    throw usageError('merge-conflict', `${file}:${positionOf(text, offset).line}: unresolved merge conflict.`, hint);
}

/** A key with nothing after it, such as `examples:`, is how people write "none". */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, inner]) => (inner === null ? [] : [[key, withoutNulls(inner)]])),
  );
}

export interface YamlFormat {
  /** The code of its errors. */
  code: string;
  validate: Validator;
  /** What the file should look like, for when it does not. */
  shape?: string;
  /** Sees the value before the schema does, to refuse a newer format. */
  precheck?(value: unknown, file: string): void;
}

/** Parses YAML and checks it against a schema. Errors name the line. An empty file is an empty map. */
export function parseCheckedYaml<Value>(text: string, file: string, { code, validate, shape, precheck }: YamlFormat): Value {
  assertNoConflict(text, file);
  const parsed = parseYaml(text, file) ?? {};
  let value: unknown;
  try {
    value = withoutNulls(parsed);
  } catch {
    throw usageError(code, `${file}: an alias refers to itself.`, 'Write the value out.');
  }
  precheck?.(value, file);
  assertValid<Value>(validate, value, {
    code,
    locate: (keyPath) => `${yamlPlace(text, file, keyPath)}: ${describeKeyPath(keyPath)}`,
    hint: shape ?? `Correct it in ${file}.`,
  });
  return value;
}
