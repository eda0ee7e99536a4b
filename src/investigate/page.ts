// A repo's page is also its cache: each section carries the key of its answer, so any clone of the workspace can reuse it.
import { readBlock, writeBlock } from '../files/blocks.js';
import { markdownCode, markdownText } from '../files/markdown.js';
import { jsonIn } from '../model/runner.js';
import { repoMarker } from '../notes/places.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import type { Repo } from '../workspace/registry.js';

const PAGE_FORMAT = 1;
const BLOCK = 'architecture';
const MISSING_MARKER = '<!-- metarepo:missing -->';
const MISSING = '> **Cited above, but not in the repo at this commit:** ';

export interface Section {
  title: string;
  key: string;
  answer: string;
  missingPaths: string[];
}

export interface Stamp {
  commit: string;
  /** A fingerprint of everything else that the page was made from. */
  recipe: string;
}

export interface Page extends Stamp {
  /** Pairs of key and answer. */
  answers: [string, string][];
}

export function renderPage(repo: Repo, stamp: Stamp, model: string, sections: readonly Section[]): string {
  const parts = sections.map(({ title, key, answer, missingPaths }) => {
    const flag = missingPaths.length > 0 ? `\n\n${MISSING_MARKER}\n${MISSING}${missingPaths.map(markdownCode).join(', ')}` : '';
    return `<!-- metarepo:answer ${key} -->\n## ${markdownText(title)}\n\n${answer}${flag}`;
  });
  const header = [
    repoMarker(repo),
    `<!-- metarepo:source ${JSON.stringify({ formatVersion: PAGE_FORMAT, ...stamp, sections: sections.length })} -->\n`,
    `Written by a model (${markdownCode(model)}) from ${markdownCode(repo.path)} at commit ${markdownCode(stamp.commit.slice(0, 12))}. Check what matters against the code.`,
  ];
  return [header.join('\n'), ...parts].join('\n\n');
}

/** Puts the generated part into a file. What people wrote around it stays. */
export function placePage(text: string | undefined, file: string, repo: Repo, body: string): string {
  return writeBlock(text ?? `# ${markdownText(repo.name)}: architecture\n`, file, BLOCK, body);
}

export const isPage = (bytes: Buffer | undefined): boolean => !!bytes?.includes(`metarepo:begin ${BLOCK} `);

export function readPage(text: string | undefined, file: string): Page | undefined {
  const body = readBlock(text ?? '', file, BLOCK) ?? '';
  const stamp = jsonIn<Stamp & { sections: number }>(/^<!-- metarepo:source (.*) -->$/m.exec(body)?.[1] ?? '');
  // Either side of a merge conflict may be stale, so such a page is written anew.
  if (!stamp || /^<{7} [\s\S]*^>{7} /m.test(body)) return undefined;
  assertKnownFormat(stamp, file, PAGE_FORMAT);
  const answers = body.split(/^<!-- metarepo:answer /m).flatMap((part): [string, string][] => {
    const [, key, rest = ''] = /^(\w+) -->\s+## .*\n([\s\S]*)/.exec(part) ?? [];
    const answer = rest.split(MISSING_MARKER)[0]?.trim();
    return key && answer ? [[key, answer]] : [];
  });
  // Deleting a section is a way to have it put back.
  return { commit: stamp.commit, recipe: answers.length === stamp.sections ? stamp.recipe : '', answers };
}
