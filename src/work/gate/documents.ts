// Whether a document is really written, and whether what it cites exists.

import path from 'node:path';
import { parentOf, pathProblem } from '../../files/paths.js';
import { assertNoConflict } from '../../files/yaml-checked.js';
import { oneLine, percentDecoded } from '../../support/words.js';
import { reposOf } from '../item.js';
import { TEMPLATES_FOLDER } from '../layout.js';
import { findSection, proseOf, sectionsOf, sectionText, withoutComments } from '../markdown.js';
import type { Work } from '../open.js';
import { type Output, templateOf } from '../protocols/artifacts.js';
import type { Found } from './verdict.js';

const PLACEHOLDERS = [
  /\b(TODO|TBD|TBC|FIXME|XXX)\b(?![-.]\w)/,
  /lorem ipsum|\bto be (determined|written|filled in)\b|[[<](placeholder|insert|fill in|describe|your)\b[^\]>]{0,80}[\]>](?![([])|\{\{[\w .-]{1,80}\}\}/i,
  /^\s*([-*+] +)?(todo|tbd|placeholder|\.{3}|…|\?{3})[.:]?\s*$/i,
];

const GENERATED = /^<!-- metarepo:begin [\s\S]*?^<!-- metarepo:end .*/gm;
/** The page without the blocks that we generate, and every line where it was. */
export const authored = (text: string): string => text.replace(GENERATED, (block) => block.replace(/.+/g, ''));

const isMarkdown = (file: string): boolean => /\.(md|markdown)$/i.test(file);
const withoutHashComments = (text: string): string => text.replace(/^\s*#.*/gm, (comment) => comment.replace(/.+/g, ''));
const substanceOf = (text: string, file: string): string =>
  (isMarkdown(file) ? withoutComments(authored(text)) : withoutHashComments(text)).replace(/\s+/g, ' ').trim();

/** A word in backticks is being quoted, not left to fill in. */
export function hasPlaceholder(line: string): boolean {
  const words = line.replace(/`[^`]*`/g, '``');
  return PLACEHOLDERS.some((pattern) => pattern.test(words));
}

function placeholdersIn(text: string, file: string): string[] {
  const prose = isMarkdown(file) ? proseOf(authored(text)) : withoutHashComments(text).replace(/^[ -]*detection_hint:.*/gm, '');
  return prose
    .split('\n')
    .flatMap((line, index) => (hasPlaceholder(line) ? `${file}:${index + 1}: placeholder text: ${oneLine(line, 70)}` : []));
}

export function checkArtifact(work: Work, output: Output): Found {
  const { path: file, sections = [] } = output;
  const bytes = work.draft.readBytes(file);
  if (!bytes)
    return { faults: [`${file} is missing.${templateOf(work, output) ? ` Its template is in ${TEMPLATES_FOLDER}/.` : ''}`] };
  if (!/\.(md|markdown|txt|ya?ml|json)$/i.test(file)) return { faults: bytes.length > 0 ? [] : [`${file} is empty.`] };
  const text = work.draft.readText(file) ?? '';
  assertNoConflict(text, file);
  const template = templateOf(work, output);
  const substance = substanceOf(text, file);
  if (template !== undefined && substance === substanceOf(template, file))
    return { faults: [`${file} is still the untouched template.`] };
  const hasBody = (part: string | undefined): boolean => /[\p{L}\p{N}]/u.test(part?.replace(/^#+ .*/gm, '') ?? '');
  if (!hasBody(isMarkdown(file) ? withoutComments(authored(text)) : substance)) return { faults: [`${file} is empty.`] };
  const unwritten = sections.filter((title) => !hasBody(sectionText(authored(text), title)));
  const describe = (title: string): string =>
    findSection(text, title) ? `${file}: the section "${title}" is empty.` : `${file} has no section "${title}".`;
  return { faults: [...unwritten.map(describe), ...placeholdersIn(text, file)] };
}

/** Why `path` or `path:line`, from the workspace root, is not a place, if it is not. */
export function placeProblem({ draft }: Work, place: string, { allowFolder = false } = {}): string | undefined {
  const [, file = '', line] = /^(.*?)\/?(?::(?:\d+-)?(\d+))?$/s.exec(place) ?? [];
  if (pathProblem(file) || !draft.exists(file)) return 'does not exist';
  if (draft.kind(file) === 'folder') return allowFolder && !line ? undefined : 'is a folder';
  if (line === undefined) return undefined;
  const { length } = draft.readBytes(file)?.toString('latin1').replace(/\n$/, '').split('\n') ?? [];
  return Number(line) >= 1 && Number(line) <= length ? undefined : `is past the end of the file, which has ${length} lines`;
}

interface Citation {
  written: string;
  /** What it may mean, from the workspace root. */
  places: string[];
  line: number;
}

/** A code span, or the target of a relative link, with or without angle brackets. */
const CITED = /`([^`]+)`|\]\((?!<?(?:[a-z]+:|#|\/))(?:<([^>#?]+)|([^\s)#?]+))/gi;

/** `a.ts#L3`, `a.ts:3:14`, `a.ts:2,3` and `a.ts:someName` as `a.ts:3` or `a.ts`. */
const plainPlace = (written: string): string =>
  written
    .replace(/^\.\//, '')
    .replace(/#L(\d+)(-L\d+)?$/, ':$1')
    .replace(/(:\d+):\d+$/, '$1')
    .replace(/:[\d, -]+, ?(\d+)$/, ':$1')
    .replace(/(\.[a-z]\w*)(::?|#)[a-z_$][\w$.]*(\(\))?$/i, '$1');

/** Paths in backticks and relative links. Routes, globs, package names and URLs are not citations. */
function citationsIn(work: Work, file: string, text: string): Citation[] {
  const { workspace, item } = work;
  const bases = ['', ...item.state.scope, ...reposOf(workspace, item).map((repo) => repo.path)];
  const isPath = (word: string): boolean =>
    workspace.repos.some((repo) => word.startsWith(`${repo.path}/`)) ||
    /^[\w.-]+\.(?!(com|org|net|io|dev|local|internal):)[a-z]\w*:\d+(-\d+)?$|^\.?[\w-]+\/\S*\.[a-z]\w{0,7}(:\d+(-\d+)?)?$/i.test(
      word,
    );
  return proseOf(authored(text))
    .split('\n')
    .flatMap((content, index) =>
      [...content.matchAll(CITED)].flatMap(([, code, angled, bare]): Citation[] => {
        const link = angled ?? bare;
        if (link) return [{ written: link, places: [path.posix.join(parentOf(file), percentDecoded(link))], line: index + 1 }];
        const word = code && plainPlace(code);
        if (!word || /[*{}<>]|\.\.\.|…/.test(word) || !isPath(word)) return [];
        return [{ written: word, places: bases.map((base) => path.posix.join(base, word)), line: index + 1 }];
      }),
    );
}

/** With `eachSection`, every innermost section must cite something, as each convention must. */
export function checkCitations(work: Work, file: string, { eachSection = false } = {}): Found {
  const text = work.draft.readText(file);
  if (text === undefined) return { faults: [`${file} is missing.`] };
  const citations = citationsIn(work, file, text);
  const faults = citations.flatMap(({ written, places, line }) => {
    const problems = places.map((place) => placeProblem(work, place, { allowFolder: true }));
    const problem = problems.includes(undefined) ? undefined : (problems.find((one) => one !== 'does not exist') ?? problems[0]);
    return problem ? `${file}:${line}: ${written} ${problem}.` : [];
  });
  if (citations.length === 0) faults.push(`${file} cites no file. Write paths in backticks, from the workspace root.`);
  const kept = new Set(work.item.state.kept[`/${file}`]);
  const sections = eachSection ? sectionsOf(authored(text)).filter(({ level }) => level > 1) : [];
  for (const [index, { title, from, to }] of sections.entries()) {
    const isOurs = (sections[index + 1]?.from ?? to) >= to && !kept.has(text.split('\n')[from]?.trim() ?? '');
    if (isOurs && !citations.some(({ line }) => line > from && line <= to))
      faults.push(`${file}:${from + 1}: "${title}" cites no example.`);
  }
  return { faults, note: `${citations.length} cited` };
}
