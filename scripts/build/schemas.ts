import path from 'node:path';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { expandStar, PROJECT, readJson } from './project.js';

interface Schema {
  properties?: Record<string, unknown>;
}

/** The workspace's schema gains the settings that each capability declares in configs/settings/. */
export function readSchema(file: string): Schema {
  const schema = readJson<Schema>(file);
  if (path.basename(file) !== 'workspace.schema.json') return schema;
  const settings = expandStar(PROJECT, 'configs/settings/*.schema.json').map((part) => readJson<Schema>(part).properties);
  return { ...schema, properties: Object.assign({}, schema.properties, ...settings) };
}

/** Compiling ahead of time keeps ajv, and the time it takes to load, out of the runtime. */
export function compileValidator(file: string): string {
  const ajv = new Ajv({ code: { source: true }, allowUnionTypes: true, inlineRefs: false });
  // Nothing reads these two fields of an error, and they are a fifth of the code.
  return standalone.default(ajv, ajv.compile(readSchema(file))).replace(/schemaPath:"(?:[^"\\]|\\.)*",keyword:"\w+",/g, '');
}
