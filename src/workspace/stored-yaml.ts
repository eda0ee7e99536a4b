import type { Validator } from '../files/schema.js';
import { parseCheckedYaml } from '../files/yaml-checked.js';
import { assertKnownFormat } from './format-version.js';

/** The reader of one of our YAML formats, which are all at `formatVersion` 1. People may leave that out. */
export function storedYaml<Value>(code: string, validate: Validator, shape?: string): (text: string, file: string) => Value {
  const precheck = (value: unknown, file: string): void => assertKnownFormat(value, file, 1);
  return (text, file) => parseCheckedYaml<Value>(text, file, { code, validate, shape, precheck });
}
