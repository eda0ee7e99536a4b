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

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
/** The parts of an error that `assertValid` never reads. They are a third of the code. */
const UNREAD = new RegExp(
  `schemaPath:${STRING},keyword:"\\w+",(?:params:\\{(?!additionalProperty|missingProperty|allowedValues)(?:${STRING}|[^"{}])*\\},)?`,
  'g',
);

/** Compiling ahead of time keeps ajv, and the time it takes to load, out of the runtime. */
export function compileValidator(file: string): string {
  const ajv = new Ajv({ code: { source: true }, allowUnionTypes: true, inlineRefs: false });
  const withoutProse = JSON.stringify(readSchema(file), (key, value) =>
    ['title', 'description'].includes(key) && typeof value === 'string' ? undefined : value,
  );
  return standalone.default(ajv, ajv.compile(JSON.parse(withoutProse))).replace(UNREAD, '');
}
