// The model answers in JSON, which code checks and writes out. It never writes a page itself.
import { jsonIn, ModelError } from '../model/runner.js';
import { isRecord } from '../support/collections.js';
import { slugify } from '../support/words.js';

/** The sections of a repo's page, by the name that the model uses for each. */
export const SECTIONS = {
  purpose: 'Purpose',
  stack: 'Stack',
  architecture: 'Architecture',
  'key-files': 'Key files',
  patterns: 'Patterns',
  gotchas: 'Gotchas',
  'tech-debt': 'Tech debt',
  'integration-points': 'Integration points',
  testing: 'Testing',
  'active-areas': 'Active areas',
} as const;

export type SectionId = keyof typeof SECTIONS;

export interface TicketAnswer {
  intent: string;
  changes: string[];
  areas: string[];
  intentVersusImplementation: string;
  insights: string[];
  confidence: 'high' | 'medium' | 'low';
  confidenceReason: string;
}

export interface RepoAnswer {
  additions: { section: SectionId; text: string }[];
  /** The numbers of known entries. */
  confirmations: number[];
}

type Schema =
  | { type: 'string'; enum?: string[] }
  | { type: 'integer' }
  | { type: 'array'; items: Schema }
  | { type: 'object'; properties: Record<string, Schema>; required: string[]; additionalProperties: false };

const TEXT: Schema = { type: 'string' };
const listOf = (items: Schema): Schema => ({ type: 'array', items });
const objectOf = (properties: Record<string, Schema>): Schema => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});

export const TICKET_SCHEMA: Schema = objectOf({
  intent: TEXT,
  changes: listOf(TEXT),
  areas: listOf(TEXT),
  intentVersusImplementation: TEXT,
  insights: listOf(TEXT),
  confidence: { type: 'string', enum: ['high', 'medium', 'low'] },
  confidenceReason: TEXT,
});

export const REPO_SCHEMA: Schema = objectOf({
  additions: listOf(objectOf({ section: { type: 'string', enum: Object.keys(SECTIONS) }, text: TEXT })),
  confirmations: listOf({ type: 'integer' }),
});

/** Keeps only what the schema names. It forgives what models that cannot be held to a schema get wrong: "High", "3". */
function conform(value: unknown, schema: Schema, place: string): unknown {
  if (schema.type === 'object' && isRecord(value))
    return Object.fromEntries(
      Object.entries(schema.properties).map(([key, inner]) => [key, conform(value[key], inner, `"${key}"`)]),
    );
  if (schema.type === 'array' && Array.isArray(value)) return value.map((item) => conform(item, schema.items, place));
  if (schema.type === 'integer' && /^\d+$/.test(String(value))) return Number(value);
  if (schema.type === 'string' && typeof value === 'string') {
    if (!schema.enum) return value;
    if (schema.enum.includes(slugify(value))) return slugify(value);
  }
  throw new ModelError(
    'answer-invalid',
    value === undefined ? `${place} is missing from the answer` : `${place} in the answer is not as it was asked for`,
  );
}

/** The JSON may come in a code fence, or after a sentence. */
export function readAnswer<Answer>(text: string, schema: Schema): Answer {
  return conform(jsonIn(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1)), schema, 'the JSON') as Answer;
}
