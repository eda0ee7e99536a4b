// Two people who each add a repo collide at the end of one list. Keeping both sides' lines would give one entry two names.
import { isDeepStrictEqual } from 'node:util';
import { conflictSides } from '../files/conflicts.js';
import type { Draft } from '../files/draft.js';
import { parseJson, valueAt } from '../files/json.js';
import { appendJsonItem, setJsonValue } from '../files/json-edit.js';
import { decodeText } from '../files/text.js';
import { tryGit } from '../git/run.js';
import { isRecord } from '../support/collections.js';
import { unlessBroken } from '../support/errors.js';
import { LAYOUT } from '../workspace/layout.js';

const FILE = LAYOUT.registry;
const commentsIn = (text: string): string[] => text.replace(/"(\\.|[^"\\\n])*"/g, '').match(/\/\/.*|\/\*[\s\S]*?\*\//g) ?? [];
const without = (entries: unknown[], others: unknown[]): unknown[] =>
  entries.filter((entry) => !others.some((other) => isDeepStrictEqual(entry, other)));

/** Our side with what theirs added. Undefined if the sides differ in any other way. */
function withAdditions(baseText: string, ourText: string, theirText: string): string | undefined {
  const [base, ours, theirs] = [baseText, ourText, theirText].map((text) => parseJson(text, FILE));
  if (!isRecord(base) || !isRecord(ours) || !isRecord(theirs)) return undefined;
  if (without(commentsIn(theirText), commentsIn(ourText)).length > 0) return undefined;
  let text = ourText;
  for (const group of Object.keys({ ...ours, ...theirs })) {
    if (isDeepStrictEqual(ours[group], theirs[group])) continue;
    const [was = [], has = [], other = []] = [base, ours, theirs].map((side) => side[group]);
    if (!Array.isArray(was) || !Array.isArray(has) || !Array.isArray(other)) return undefined;
    const added = without(other, has);
    const names = [...was, ...without(has, other), ...added].map((entry) => valueAt(entry, ['name']));
    if (new Set(names).size < names.length || (group in base && !(group in ours && group in theirs))) return undefined;
    if (!(group in ours)) text = setJsonValue(text, FILE, [group], []);
    for (const entry of added) text = appendJsonItem(text, FILE, [group], entry);
  }
  return text;
}

/** Resolves a merge conflict in the registry where both sides only added. Any other is left for a person. */
export async function mergeRegistry(draft: Draft, conflicted: string): Promise<void> {
  const base = await tryGit(draft.root, ['cat-file', 'blob', `:1:./${FILE}`]);
  if (!base.ok) return;
  // If a side does not parse, reading the registry reports the conflict.
  const merged = unlessBroken(() => withAdditions(decodeText(base.stdoutBytes, FILE).text, ...conflictSides(conflicted)));
  if (merged) draft.writeText(FILE, merged);
}
