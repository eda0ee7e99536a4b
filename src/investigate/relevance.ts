// Chooses what each prompt is shown. It is shown no more than it asks for, so that other changes cost it no call.

import { globMatcher } from '../files/globs.js';
import { nameOf, parentOf } from '../files/paths.js';
import type { CommitFile } from '../git/commit-files.js';
import type { Redacted } from '../model/material.js';
import type { PromptFile } from '../prompts/prompt.js';
import { estimateTokens } from '../support/tokens.js';
import { compareText } from '../support/words.js';
import { keywordFinder } from './keywords.js';

/** Tests change all the time and say little, so only a glob that names them, or no choice at all, lets them in. */
const TEST =
  /(^|\/)(tests?|__tests__|spec|e2e|cypress|fixtures?|testdata|mocks?|__mocks__)\/|[._](test|spec|stories)\.\w+$|(^|\/)(test_[^/]*|conftest\.py)$/i;
const NAMES_TESTS = /(?<![a-z])(test|spec|e2e|cypress|fixture|mock|stories)|^\*$/i;
const ASIDE = /(^|\/)(examples?|samples?|docs?|scripts?|[^/]*(contrib|website)[^/]*)\/|\.(gen|generated|d)\.\w+$/i;
/** What each better file of its folder or of its name costs a file, so that the choice spreads over the repo. */
const CROWDING = 0.15;
/** For a prompt that names no files and no words. */
const ANY_FILE = [
  '/README*',
  '{package.json,pyproject.toml,requirements.txt,go.mod,Cargo.toml,pom.xml,build.gradle*}',
  '{src,lib,app,cmd,pkg}',
  '*',
];

interface Scored {
  file: CommitFile;
  score: number;
}

const matchers = new Map<string, (file: string) => boolean>();
function matches(glob: string, file: string): boolean {
  const matcher = matchers.get(glob) ?? globMatcher([glob], { anyDepth: true, ignoreCase: true });
  matchers.set(glob, matcher);
  return matcher(file);
}

/** The files that a prompt asks for, best first. `named` are those that the map's facts cite. */
export function rankFiles(
  prompt: PromptFile,
  files: readonly CommitFile[],
  wordsByFile: ReadonlyMap<string, string[]>,
  named: ReadonlySet<string>,
): CommitFile[] {
  const globs = prompt.files.length + prompt.keywords.length > 0 ? prompt.files : ANY_FILE;
  const takesTests = globs.some((glob) => NAMES_TESTS.test(glob));
  const scored = files.flatMap((file) => {
    const { path } = file;
    const isTest = TEST.test(path);
    if (isTest && !takesTests && !named.has(path)) return [];
    const position = globs.findIndex((glob) => matches(glob, path));
    const words = wordsByFile.get(path)?.filter((word) => prompt.keywords.includes(word)).length ?? 0;
    const relevance =
      (position < 0 ? 0 : 6 - (3 * position) / globs.length) + Math.min(words, 4) * 1.5 + (named.has(path) ? 5 : 0);
    const depth = Math.min(5, path.split('/').length);
    return relevance > 0 ? { file, score: relevance - depth / 5 - (isTest || ASIDE.test(path) ? 8 : 0) } : [];
  });
  const bestFirst = (a: Scored, b: Scored): number => b.score - a.score || compareText(a.file.path, b.file.path);
  const seen = new Map<string, number>();
  for (const each of scored.sort(bestFirst)) {
    for (const kin of [`${parentOf(each.file.path)}/`, nameOf(each.file.path)]) {
      each.score -= CROWDING * (seen.get(kin) ?? 0);
      seen.set(kin, (seen.get(kin) ?? 0) + 1);
    }
  }
  return scored.sort(bestFirst).map(({ file }) => file);
}

/** How many tokens each of the best files gets. One long file cannot crowd out the rest. */
export function shareBudget(ranked: readonly CommitFile[], budget: number): Map<CommitFile, number> {
  const sizeOf = ({ size, path }: CommitFile): number => Math.ceil((size + path.length) / 4) + 12;
  const shares = new Map<CommitFile, number>();
  let left = budget;
  const grant = (file: CommitFile, most: number): void => {
    const had = shares.get(file) ?? 0;
    const share = Math.min(sizeOf(file), most, had + left);
    if (share < Math.min(sizeOf(file), 200)) return;
    shares.set(file, share);
    left -= share - had;
  };
  for (const file of ranked) grant(file, Math.max(400, Math.floor(budget / 12)));
  for (const file of shares.keys()) grant(file, budget);
  return shares;
}

const [OPENING_LINES, LINES_BEFORE, LINES_AFTER] = [12, 4, 14];

/** Of a file that is too long, its opening and the lines around the words that the prompt looks for. */
export function passagesOf(text: Redacted, keywords: readonly string[], most: number): Redacted {
  if (estimateTokens(text) <= most) return text;
  const lines = text.split('\n');
  const kept = lines.map((_, index) => index < OPENING_LINES);
  let hasWords = false;
  for (const [index, line] of lines.entries()) {
    if (!keywords.some(keywordFinder(line))) continue;
    hasWords = true;
    kept.fill(true, Math.max(0, index - LINES_BEFORE), index + LINES_AFTER + 1);
  }
  const shown = lines.flatMap((line, index) => (kept[index] ? line : kept[index - 1] ? '[lines left out]' : []));
  return hasWords ? (shown.join('\n') as Redacted) : text;
}
