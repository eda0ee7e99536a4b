// Documents that outlive their item. Each run starts from the map, amends them, and must keep what people wrote.

import { readBlock, writeBlock } from '../files/blocks.js';
import { formatJson, parseJson, valueAt } from '../files/json.js';
import { joinPath, nameOf, parentOf } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import { isRecord, unique } from '../support/collections.js';
import { unlessBroken } from '../support/errors.js';
import { oneLine } from '../support/words.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import { mapFacts } from './facts.js';
import { authored, hasPlaceholder } from './gate/documents.js';
import type { Work } from './open.js';
import { type Output, outputsOf, templateOf } from './protocols/artifacts.js';
import { stepOf } from './protocols/protocol.js';
import { WORK_FORMAT } from './state.js';

/** Beside the documents: a hash of each line that a run wrote. Any other line is a person's. */
const ledgerOf = ({ path }: Output): string => joinPath(parentOf(path), '.ingested.json');
const keyOf = (line: string): string => hashOf(line).slice(0, 8);

function linesOf({ draft }: Work, { path }: Output): string[] {
  return unique(
    authored(draft.readText(path) ?? '')
      .split('\n')
      .map((line) => line.trim()),
  ).filter(Boolean);
}

function readLedger({ draft }: Work, output: Output): Record<string, unknown> {
  const file = ledgerOf(output);
  const stored = parseJson(draft.readText(file) ?? '{}', file);
  assertKnownFormat(stored, file, WORK_FORMAT);
  const files = valueAt(stored, ['files']);
  return isRecord(files) ? files : {};
}

export function prepareAmending(work: Work, output: Output): void {
  const { kept, phases } = work.item.state;
  // On a second pass through the phase, the lines that are new since the first are this run's own.
  const isRepeat = phases.filter(({ phase }) => phase === phases.at(-1)?.phase).length > 1;
  const written = new Set(String(readLedger(work, output)[nameOf(output.path)]).split(' '));
  const theirs = linesOf(work, output).filter((line) => !written.has(keyOf(line)) && !hasPlaceholder(line));
  if (theirs.length > 0 && !isRepeat) kept[output.name] = theirs;
}

/** Lines may be moved or wrapped anew, but not lost. */
export function checkKept(work: Work, output: Output): string[] {
  const text = oneLine(work.draft.readText(output.path) ?? '');
  const lost = (work.item.state.kept[output.name] ?? []).filter((line) => !text.includes(oneLine(line)));
  return lost.map((line) => `${output.path} has lost a line that a person wrote. Put it back: ${line}`);
}

export function noteWritten(work: Work, output: Output): void {
  const theirs = new Set(work.item.state.kept[output.name]);
  const written = linesOf(work, output).filter((line) => !theirs.has(line));
  const files = { ...readLedger(work, output), [nameOf(output.path)]: written.map(keyOf).join(' ') };
  work.draft.writeText(ledgerOf(output), formatJson({ formatVersion: WORK_FORMAT, files }));
}

/** A run that is given up leaves no empty page behind, and its lines are not taken for a person's by the next. */
export function abandonAmending(work: Work): void {
  const outputs = unlessBroken(() => outputsOf(work, stepOf(work).phase)) ?? [];
  for (const output of outputs.filter(({ amend, path }) => amend && work.draft.exists(path))) {
    const [text, template] = [work.draft.readText(output.path), templateOf(work, output)].map((page) =>
      oneLine(authored(page ?? '')),
    );
    if (text === template) work.draft.delete(output.path);
    else noteWritten(work, output);
  }
}

/** Fills a page's `facts` block, if it has one, from the map. */
export function withFacts(work: Work, file: string, text: string): string {
  return readBlock(text, file, 'facts') === undefined ? text : writeBlock(text, file, 'facts', mapFacts(work));
}
