// Other tools read frontmatter that is not YAML, such as `globs: **/*.go` or `argument-hint: [a] [b]`.
import { summaryOf } from '../files/markdown.js';
import { formatYaml, parseYaml } from '../files/yaml.js';
import { isRecord } from '../support/collections.js';
import { unlessBroken } from '../support/errors.js';
import { oneLine } from '../support/words.js';

export interface LoosePage {
  fields: Record<string, unknown>;
  body: string;
  /** Each field as valid YAML: as it was written, with its comments, wherever that was valid. */
  written: [key: string | undefined, text: string][];
}

const KEY = /^([\w-]+)\s*:(.*)/s;

function readField(text: string): Record<string, unknown> | undefined {
  const value = unlessBroken(() => parseYaml(text, '') ?? {});
  return isRecord(value) ? value : undefined;
}

export function parseLoosely(text: string): LoosePage {
  const [whole = '', comment = '', header = ''] =
    /^\s*(<!--(?:(?!-->)[\s\S])*-->\s*)?---[ \t]*\n((?:[\s\S]*?\n)??)---[ \t]*(?:\n|$)/.exec(text) ?? [];
  const chunks = header.split(/^(?=[\w-]+\s*:)/m).filter(Boolean);
  // Text between two horizontal rules is not frontmatter.
  if (chunks[0] && !KEY.test(chunks[0]) && !readField(chunks[0])) return { fields: {}, body: text, written: [] };
  const page: LoosePage = { fields: {}, body: comment + text.slice(whole.length), written: [] };
  for (const chunk of chunks) {
    const [, key, raw = ''] = KEY.exec(chunk) ?? [];
    const valid = readField(chunk);
    const fields = valid ?? { [String(key)]: raw.trim() };
    const isRepeated = key !== undefined && Object.hasOwn(page.fields, key);
    page.written.push(isRepeated ? [undefined, chunk.replace(/^(?=.)/gm, '# ')] : [key, valid ? chunk : formatYaml(fields)]);
    if (!isRepeated) Object.assign(page.fields, fields);
  }
  return page;
}

/** The page with valid frontmatter, in which `changes` are set, or with `undefined` dropped. */
export function formatLoosely({ fields, body, written }: LoosePage, changes: Record<string, unknown>): string {
  const changed = Object.entries(changes).filter(([key, value]) => value !== fields[key]);
  const added = changed.filter(([, value]) => value !== undefined).map(([key, value]) => formatYaml({ [key]: value }));
  const kept = written.filter(([key]) => !changed.some(([name]) => name === key)).map(([, text]) => text);
  const header = [...added, ...kept].join('');
  return header ? `---\n${header}---\n${body}` : body;
}

/** Agents choose by the description, so a page without one gets its first sentence. */
export function describe({ fields: { description }, body }: LoosePage, name: string): string {
  if (typeof description === 'string' && description.trim()) return description;
  return oneLine([description ?? []].flat().join(', ') || summaryOf(body), 300) || `Use when asked for ${name}.`;
}
