import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { fromPointer, type KeyPath, valueAt } from './json.js';

interface SchemaViolation {
  instancePath: string;
  message?: string;
  params?: { additionalProperty?: string; missingProperty?: string; allowedValues?: unknown[] };
}

/** What `import validate from './x.schema.json?validator'` gives. */
export type Validator = ((value: unknown) => boolean) & { errors?: SchemaViolation[] | null };

export interface SchemaSubject {
  /** The error's code. */
  code: string;
  /** Says where a value is, such as `file:line: entry "x"`. */
  locate(keyPath: KeyPath): string;
  hint: string;
}

/** Throws a usage error for the first violation, naming its place. */
export function assertValid<Value>(validate: Validator, value: unknown, subject: SchemaSubject): asserts value is Value {
  const violation = validate(value) ? undefined : validate.errors?.[0];
  if (!violation) return;
  const keyPath: (string | number)[] = [];
  for (const key of fromPointer(violation.instancePath)) {
    keyPath.push(Array.isArray(valueAt(value, keyPath)) ? Number(key) : key);
  }
  const { additionalProperty, missingProperty, allowedValues } = violation.params ?? {};
  const cause = missingProperty
    ? `needs "${missingProperty}"`
    : additionalProperty
      ? `has the unknown field "${additionalProperty}"`
      : violation.message;
  const hint = allowedValues ? suggest(String(valueAt(value, keyPath)), allowedValues.map(String)) : subject.hint;
  throw usageError(subject.code, `${subject.locate(keyPath)} ${cause}.`, hint);
}

/** `tools[2].name`, or "the file" for the top level. */
export function describeKeyPath(keyPath: KeyPath): string {
  const written = keyPath.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  return written ? `"${written.replace(/^\./, '')}"` : 'the file';
}
