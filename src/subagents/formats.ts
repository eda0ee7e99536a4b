// Subagent files are not portable: a field that one tool needs stops another from starting.
import { isRecord } from '../support/collections.js';
import type { AgentFormat } from '../tools/tool.js';
import type { Subagent } from './subagent.js';

interface Format {
  fields(subagent: Subagent, model: string | undefined): Record<string, unknown>;
  /** The fields that take away the means to write. */
  readOnly?: Record<string, unknown>;
  /** The model names that it can use, out of those whose vendor we can tell. */
  models?: RegExp;
}

const common: Format['fields'] = ({ name, description }, model) => ({ name, description, model });
const VERSIONED = /^(claude-|gpt-|o\d|gemini-)/;

const FORMATS: Record<AgentFormat, Format> = {
  plain: { fields: common, models: VERSIONED },
  claude: { fields: common, readOnly: { tools: 'Read, Grep, Glob' }, models: /^(claude-|(opus|sonnet|haiku|inherit)\b)/ },
  codex: { fields: common, readOnly: { sandbox_mode: 'read-only' }, models: /^(gpt-|o\d)/ },
  gemini: { fields: common, readOnly: { tools: ['read_file', 'list_directory', 'glob', 'grep_search'] }, models: /^gemini-/ },
  opencode: {
    // Any other name would stop it.
    fields: ({ description }, model) => ({ description, mode: 'subagent', model: model?.includes('/') ? model : undefined }),
    readOnly: { permission: { edit: 'deny', bash: 'deny' } },
    models: /\//,
  },
  copilot: { fields: common, readOnly: { tools: ['read', 'search'] }, models: VERSIONED },
  cursor: { fields: common, readOnly: { readonly: true }, models: VERSIONED },
  roo: {
    fields: ({ name, description }) => ({ slug: name, name, whenToUse: description, groups: ['read', 'edit', 'command', 'mcp'] }),
    readOnly: { groups: ['read'] },
  },
};

/** One name goes to the tools that can use it, and one that we do not know goes to all. */
function modelFor({ model }: Subagent, format: AgentFormat): string | undefined {
  if (typeof model !== 'string') return model?.[format];
  const takers = Object.entries(FORMATS).flatMap(([id, { models }]) => (models?.test(model) ? id : []));
  return takers.length === 0 || takers.includes(format) ? model : undefined;
}

/** A field named after a format holds that format's own settings. Other unknown fields are taken to be Claude's. */
export function fieldsFor(subagent: Subagent, format: AgentFormat): Record<string, unknown> {
  const { fields, readOnly } = FORMATS[format];
  const loose = Object.entries(subagent.fields).filter(([key]) => format === 'claude' && !Object.hasOwn(FORMATS, key));
  const own = subagent.fields[format];
  return {
    ...fields(subagent, modelFor(subagent, format)),
    ...(subagent.readOnly && readOnly),
    ...Object.fromEntries(loose),
    ...(isRecord(own) && own),
  };
}
