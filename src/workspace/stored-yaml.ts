import type { Validator } from '../files/schema.js';
import { parseCheckedYaml } from '../files/yaml-checked.js';
import { assertKnownFormat } from './format-version.js';

/** The reader of one of our YAML formats, whose `formatVersion` is optional. */
export function storedYaml<Value>(code: string, validate: Validator, formatVersion = 1): (text: string, file: string) => Value {
  const precheck = (value: unknown, file: string): void => assertKnownFormat(value, file, formatVersion);
  return (text, file) => parseCheckedYaml<Value>(text, file, { code, validate, precheck });
}
