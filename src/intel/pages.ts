// What the two kinds of page have in common. Both only ever grow.
import { markdownCode, markdownText } from '../files/markdown.js';
import { splitLines } from '../notes/model-markdown.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import type { Change, Evidence } from './evidence.js';

const PAGE_FORMAT = 1;

/** Records what a page has learnt from, which is what makes a second run do nothing. */
export function evidenceMarker(key: string, evidence: readonly Evidence[]): string {
  return `<!-- metarepo:evidence ${PAGE_FORMAT} ${encodeURI(key)} ${evidence.map(({ fingerprint }) => fingerprint).join(' ')} -->`;
}

/** Whether the page has yet to learn from some of this. */
export function hasNews(page: string | undefined, file: string, key: string, evidence: readonly Evidence[]): boolean {
  const seen = [...(page ?? '').matchAll(/<!-- metarepo:evidence (\d+) (\S+) (.*?)-->/g)].flatMap(
    ([, format, about, fingerprints = '']) => {
      assertKnownFormat({ formatVersion: Number(format) }, file, PAGE_FORMAT);
      return about === encodeURI(key) ? fingerprints.split(' ') : [];
    },
  );
  return evidence.some(({ fingerprint }) => !seen.includes(fingerprint));
}

/** The page with a line end after its last line, and with no fence left open to swallow what follows. */
export function readyForMore(page: string): string {
  const { openFence } = splitLines(page);
  return `${page.replace(/(?<=[^\n])$/, '\n')}${openFence ? `${openFence}\n` : ''}`;
}

export const linked = (label: string, url = ''): string => (/^https?:\/\/[^\s<>()|]+$/.test(url) ? `[${label}](${url})` : label);

export function changeLabel({ ref, url, state }: Change): string {
  return `${linked(url ? markdownText(ref) : markdownCode(ref), url)}${state === 'merged' ? '' : ` (${state})`}`;
}

export function latestDate(evidence: readonly Evidence[]): string | undefined {
  return evidence
    .flatMap(({ date }) => date ?? [])
    .sort()
    .at(-1);
}
