import { isDistinctive, KnownValues } from './known-values.js';
import { PLACEHOLDER } from './placeholder.js';
import { type Category, type Detector, type Match, matchAt } from './rule.js';
import { compilePattern, detectorsFor, type RedactionSettings } from './rules.js';
import { isEscaped, Source } from './source.js';

const ESCAPE_BODY = /u[\da-fA-F]{4}|x[\da-fA-F]{2}|[\s\S]/y;
const WHOLE_PLACEHOLDER = new RegExp(`^(?:${PLACEHOLDER.source})$`);
/** Rules that know a secret only by its place, so that it would be missed in another. */
const PLACE_BOUND = /^(secret-assignment|url-credentials|connection-string|authorization-header|command-password|login-call)$/;

/** A match that began or ended inside `\n` or `\"` would leave half an escape, and break the string. */
function clearOfEscapes(text: string, match: Match): Match {
  let { start, end } = match;
  const isPath = match.category === 'internal' && !/^[nrt]/.test(text.charAt(start));
  if (isEscaped(text, start) && !isPath && /[nrtbfux"'/\\]/.test(text.charAt(start)))
    start += matchAt(ESCAPE_BODY, text, start)?.[0].length ?? 0;
  if (isEscaped(text, end) && match.category === 'team') end--;
  return { ...match, start, end };
}

/** Overlapping matches become one, so that no part of either is left. */
function joinOverlaps(matches: Match[]): Match[] {
  const joined: Match[] = [];
  for (const match of matches.sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && match.start < last.end) last.end = Math.max(last.end, match.end);
    else joined.push(match);
  }
  return joined;
}

/** The built-in rules and a team's, compiled once for many texts. */
export class Scanner {
  private readonly detectors: Detector[];
  private readonly allowed: Set<string>;
  private readonly allowedPatterns: RegExp[];
  private readonly disabled: Set<string>;
  private readonly domains: string[];
  private readonly hasTeamRules: boolean;

  constructor(settings: RedactionSettings = {}, only?: readonly Category[]) {
    this.detectors = detectorsFor(settings, only);
    this.allowed = new Set(settings.allow);
    this.allowedPatterns = (settings.allowPatterns ?? []).map((pattern) => compilePattern(`^(?:${pattern})$`));
    this.domains = (settings.internalDomains ?? []).map((domain) => domain.replace(/^\*?\./, '').toLowerCase());
    this.hasTeamRules = this.domains.length > 0 || !!settings.patterns?.length;
    this.disabled = new Set(settings.disable);
  }

  /** What to hide, in order and without overlaps. `file` tells the syntax. */
  scan(text: string, file = ''): Match[] {
    const source = new Source(text, file);
    const matches: Match[] = [];
    const repeated = new KnownValues();
    const take = (found: Iterable<Match>): void => {
      for (const raw of found) {
        const match = clearOfEscapes(text, raw);
        const value = text.slice(match.start, match.end);
        if (value === '' || this.disabled.has(match.rule) || this.isAllowed(value)) continue;
        matches.push(match);
        if (isPlaceBound(match, value)) repeated.add(value);
      }
    };
    for (const detector of this.detectors) take(detector(source));
    take(repeated.find(text));
    return joinOverlaps(matches);
  }

  /** `matches`, and the secrets that are known from other texts. */
  addKnown(text: string, matches: readonly Match[], known: KnownValues): Match[] {
    const more = known
      .find(text)
      .filter(({ rule, start, end }) => !this.disabled.has(rule) && !this.isAllowed(text.slice(start, end)));
    return joinOverlaps([...matches, ...more]);
  }

  /** What to hide in the name of a file or folder. Its ending stays, since it would otherwise read as part of a host. */
  scanName(name: string): Match[] {
    if (!this.hasTeamRules && !/[@=:]|[\w-]{16}|\..+\./.test(name)) return [];
    const stem = name.replace(/\.[A-Za-z]\w{0,9}$/, '');
    // `tsconfig.internal.json` is no host, so only the team's domains count.
    const isSure = ({ rule, start, end }: Match): boolean =>
      rule !== 'internal-host' ||
      /\d|\..+\..+\./.test(name.slice(start, end)) ||
      this.domains.some((domain) => name.toLowerCase().includes(domain));
    const inStem = this.scan(stem).filter(isSure);
    return inStem.length > 0 || stem === name ? inStem : this.scan(name).filter(isSure);
  }

  private isAllowed(value: string): boolean {
    return (
      this.allowed.has(value) || WHOLE_PLACEHOLDER.test(value) || this.allowedPatterns.some((pattern) => pattern.test(value))
    );
  }
}

/** Whether to look for this value in other places too. */
const isPlaceBound = ({ rule }: Match, value: string): boolean => PLACE_BOUND.test(rule) && isDistinctive(value);

/** Those of a text's secrets that are to be looked for in other texts. */
export function distinctiveValues(text: string, matches: readonly Match[]): string[] {
  return matches.flatMap((match) => {
    const value = text.slice(match.start, match.end);
    return isPlaceBound(match, value) ? value : [];
  });
}
