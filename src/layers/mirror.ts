// CLAUDE.md is a copy of AGENTS.md, not an import, because tools drop imports in outer layers.
// People and agents edit either, so the two are merged rather than one overwritten.
import { writeBlock } from '../files/blocks.js';
import type { Draft } from '../files/draft.js';
import { decodeText, hashOf } from '../files/text.js';
import { tryGit } from '../git/run.js';
import { LAYOUT } from '../workspace/layout.js';

export const LAYER_BLOCK = 'context';
const HISTORY_DEPTH = 100;

/** Where this machine remembers the text on which a layer's files last agreed. */
export const agreedFile = (source: string): string => `${LAYOUT.local}/layers/${hashOf(source)}.txt`;

/** The newest committed text on which the two agreed. */
async function agreedInHistory(root: string, source: string, copy: string): Promise<string | undefined> {
  const log = await tryGit(root, ['--literal-pathspecs', 'rev-list', `-${HISTORY_DEPTH}`, 'HEAD', '--', source, copy]);
  const input = (log.stdout.match(/\w+/g) ?? []).map((commit) => `${commit}:./${source}\n${commit}:./${copy}\n`).join('');
  if (!input) return undefined;
  const ids = (await tryGit(root, ['cat-file', '--batch-check=%(objectname)'], { input })).stdout.split('\n');
  const id = ids.find((blob, index) => index % 2 === 0 && /^\w+$/.test(blob) && blob === ids[index + 1]);
  return id && decodeText((await tryGit(root, ['cat-file', 'blob', id])).stdoutBytes, source).text;
}

/** The text that both files should hold, or undefined when their edits cannot be merged. */
export async function reconcile(draft: Draft, source: string, copy: string, generated: string): Promise<string | undefined> {
  const fresh = (text: string): string => writeBlock(text, source, LAYER_BLOCK, generated);
  const [ours, theirs] = [source, copy].map((file) => writeBlock(draft.readText(file) ?? '', file, LAYER_BLOCK, generated)) as [
    string,
    string,
  ];
  if (ours === theirs) return ours;
  const known = [draft.readText(agreedFile(source)), await agreedInHistory(draft.root, source, copy)];
  const bases = known.filter((text) => text !== undefined).map(fresh);
  if (bases.includes(theirs)) return ours;
  if (bases.includes(ours)) return theirs;
  const { mergeText } = await import('../files/merge.js');
  const merges = bases.map((base) => mergeText(base, { label: source, text: ours }, { label: copy, text: theirs }));
  return merges.find(({ conflicted }) => !conflicted)?.text;
}
