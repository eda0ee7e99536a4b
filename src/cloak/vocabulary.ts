// New text has no record of its own, so each replacement in it is put back as the same word was elsewhere.
import { matchAt, runStart, type Span } from '../redaction/rule.js';
import type { Source } from '../redaction/source.js';
import { type Cloaked, realText } from './cloaker.js';
import { type Hit, isWordEdge, type WordFinder } from './keywords.js';

const REACH = 100;
const AFTER = { line: /.{0,100}/y, name: /[\p{L}\p{N}_-]{0,200}/uy, part: /[_-]?\p{Lu}?\p{Ll}{0,40}/uy };

/** What a hit can be known by, from the surest to the vaguest. */
function contextsOf(text: string, { start, end }: Span): { line: string; names: string[]; spelling: string } {
  const found = text.slice(start, end);
  const reach = text.slice(Math.max(0, start - REACH), start);
  const after = (pattern: RegExp): string => matchAt(pattern, text, end)?.[0] ?? '';
  const key = (kind: string, lead: string, trail: string): string => `${kind}\0${lead}\0${found}\0${trail}`;
  const lead = text.slice(runStart(text, start, /[\p{L}\p{N}_-]/u, REACH), start);
  const [leadPart = ''] = /\p{Lu}?\p{Ll}+[_-]?$/u.exec(lead) ?? [];
  const trailPart = after(AFTER.part);
  return {
    line: key('line', reach.slice(reach.lastIndexOf('\n') + 1).trimStart(), after(AFTER.line).trimEnd()),
    names: [
      key('name', lead, after(AFTER.name)),
      ...(trailPart.length > 1 ? [key('next', '', trailPart)] : []),
      ...(leadPart ? [key('previous', leadPart, '')] : []),
    ],
    spelling: key('spelling', /[_-]/.exec(text.charAt(end) + text.charAt(start - 1))?.[0] ?? '', ''),
  };
}

/** `x-corp` and `Big Bank` are fine in a sentence, and would break a name in a program or a path. */
function fits(real: string, source: Source, { start, end }: Span): boolean {
  if (/^[\p{L}\p{M}\p{N}_]+$/u.test(real)) return true;
  const [lead, trail] = [source.before(start, 1), source.text.slice(end, end + 2)];
  if (/[\p{L}\p{N}_${]/u.test(lead) || /^[\p{L}\p{N}_(]/u.test(trail) || !source.isText(start)) return false;
  return !real.includes(' ') || !(/[/.@-]/.test(lead) || /^([/=-]|\.\w)/.test(trail));
}

/** For each context, how often each real text stood there. */
export type Usage = Map<string, Map<string, number>>;

export function recordUsage(usage: Usage, { text, swaps }: Cloaked, finder: WordFinder): Usage {
  let first = 0;
  for (const hit of finder.find(text)) {
    while ((swaps[first]?.end ?? Number.POSITIVE_INFINITY) <= hit.start) first++;
    let last = first;
    while ((swaps[last]?.start ?? Number.POSITIVE_INFINITY) < hit.end) last++;
    const inside = swaps
      .slice(first, last)
      .map(({ start, end, real }) => ({ start: start - hit.start, end: end - hit.start, real }));
    if (inside.some(({ start, end }) => start < 0 || end > hit.end - hit.start)) continue;
    const real = realText({ text: text.slice(hit.start, hit.end), swaps: inside });
    const { line, names, spelling } = contextsOf(text, hit);
    for (const context of [line, ...names, spelling]) {
      const counts = usage.get(context) ?? new Map<string, number>();
      usage.set(context, counts.set(real, (counts.get(real) ?? 0) + 1));
    }
  }
  return usage;
}

/** What a replacement in new text stands for. `usages` are the file's own and then every file's. */
export function chooseReal(
  source: Source,
  hit: Hit,
  usages: readonly [own: Usage, all: Usage],
): { real: string; isGuess: boolean } {
  const found = source.text.slice(hit.start, hit.end);
  const { line, names, spelling } = contextsOf(source.text, hit);
  const isWholeWord = isWordEdge(source.text, hit.start) && isWordEdge(source.text, hit.end);
  const isAlone = !/[\p{L}\p{N}_-]/u.test(source.before(hit.start, 1) + source.text.charAt(hit.end));
  /** The commonest first. Where the context says little, the spelling that the user gave goes first, if it was ever used. */
  const ranked = (counts: Map<string, number> | undefined, isVague: boolean): string[] => {
    const score = ([real, count]: [string, number]): number =>
      real === hit.other ? count + (isVague ? Number.MAX_SAFE_INTEGER : 0.5) : real === found ? count - 0.25 : count;
    return [...(counts ?? [])].sort((a, b) => score(b) - score(a)).map(([real]) => real);
  };
  for (const context of [line, ...names]) {
    for (const usage of usages) {
      const choices = ranked(usage.get(context), isAlone && context !== line).filter(
        (real) => context === line || fits(real, source, hit),
      );
      const [real] = choices;
      if (real !== undefined)
        return { real, isGuess: choices.includes(found) && (choices.length > 1 || (context !== line && isWholeWord)) };
    }
  }
  // With `App` for a keyword, a new `Happy` or `Apple` is not it.
  if (!isWholeWord) return { real: found, isGuess: true };
  const spellings = ranked(usages[1].get(spelling), true);
  const real = spellings.find((choice) => choice !== found && fits(choice, source, hit)) ?? hit.other;
  return { real, isGuess: spellings.includes(found) };
}
