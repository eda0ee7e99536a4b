import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import type { McpParameter, McpTool } from './tool.js';

type Arguments = Parameters<McpTool['run']>[0];
type Schema = { [key: string]: string | string[] | Schema };
export type InputSchema = { type: 'object'; properties: Record<string, Schema>; required: string[] };

const KINDS: Record<McpParameter['type'], string> = {
  string: 'text',
  number: 'a whole number',
  boolean: 'true or false',
  strings: 'a list of text',
};

function schemaOf({ type, description, choices }: McpParameter): Schema {
  const allowed = choices && { enum: [...choices] };
  return type === 'strings'
    ? { type: 'array', items: { type: 'string', ...allowed }, description }
    : { type, ...allowed, description };
}

export function inputSchema({ parameters }: McpTool): InputSchema {
  const entries = Object.entries(parameters);
  return {
    type: 'object',
    properties: Object.fromEntries(entries.map(([name, parameter]) => [name, schemaOf(parameter)])),
    required: entries.flatMap(([name, { required }]) => (required ? name : [])),
  };
}

/** Models slip in ways that have only one meaning, such as "7" for 7. Undefined when the value has none. */
function converted({ type }: McpParameter, value: unknown): unknown {
  if (type === 'strings') return [value].flat().every((item) => typeof item === 'string') ? [value].flat() : undefined;
  if (type === 'boolean') return { true: true, false: false }[String(value) as 'true'];
  if (type === 'string') return typeof value === 'object' ? JSON.stringify(value) : String(value);
  return /^\d{1,15}$/.test(String(value)) ? Number(value) : undefined;
}

export function checkArguments({ name: tool, parameters }: McpTool, given: Record<string, unknown>): Arguments {
  const checked: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    const parameter = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
    if (!parameter) throw usageError('usage', `${tool} has no argument "${name}".`, suggest(name, Object.keys(parameters)));
    // Some models fill in every argument, and leave those they do not mean empty.
    if (value === null || value === '' || (Array.isArray(value) && value.length === 0 && !parameter.required)) continue;
    checked[name] = converted(parameter, value);
    if (checked[name] === undefined)
      throw usageError('usage', `"${name}" must be ${KINDS[parameter.type]}.`, parameter.description);
    const unknown = [checked[name]].flat().find((item) => parameter.choices && !parameter.choices.includes(String(item)));
    if (unknown !== undefined)
      throw usageError('usage', `"${name}" cannot be "${unknown}".`, suggest(String(unknown), parameter.choices ?? []));
  }
  const [missing, parameter] = Object.entries(parameters).find(([name, { required }]) => required && !(name in checked)) ?? [];
  if (parameter) throw usageError('usage', `${tool} needs "${missing}".`, parameter.description);
  return checked as Arguments;
}
