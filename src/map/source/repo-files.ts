// A repo's files, each read, parsed and lowered at most once while its content stays the same.
import type { SgNode } from '@ast-grep/napi';
import { decodeText } from '../../files/text.js';
import { systemCode } from '../../support/errors.js';
import { mapParallel } from '../../support/parallel.js';
import { type CodeFile, type Language, type Node, UNKNOWN_NODE } from '../code/ir.js';
import type { Parsers } from '../code/parsers.js';
import { NOTABLE } from '../frameworks/clues.js';
import { GO } from '../lower/go.js';
import { JAVA } from '../lower/java.js';
import { Lowering, type Rules } from '../lower/lowering.js';
import { PYTHON } from '../lower/python.js';
import { TYPESCRIPT } from '../lower/typescript.js';
import { isCode, kindOfFile } from './classify.js';
import type { Listing } from './listing.js';
import { codeIn, type Survey, surveyText } from './survey.js';

const RULES: Record<Language, Rules> = { typescript: TYPESCRIPT, python: PYTHON, go: GO, java: JAVA };
const MEGABYTE = 1024 * 1024;
const LARGEST_CODE = MEGABYTE;
const LARGEST_OTHER = 16 * MEGABYTE;
/** A file with more than this share of its text in syntax errors is left out. */
const MOST_BROKEN = 0.2;
/** Native trees are large, so only the latest few are kept for the bodies that may still be wanted. */
const TREES_KEPT = 200;
const PARSES_UNDER_WAY = 8;

export class RepoFiles {
  readonly surveys: Map<string, Survey> = new Map();
  /** Whether anything was learnt that the cache lacks. */
  isChanged = false;
  parsers: Parsers | undefined;
  private readonly listing: Listing;
  private readonly lowerings = new Map<string, Lowering>();

  constructor(listing: Listing, cached: ReadonlyMap<string, Survey>) {
    this.listing = listing;
    for (const [file, blob] of listing.blobs) {
      const known = cached.get(file);
      this.surveys.set(file, known?.blob === blob ? known : this.survey(file, blob));
    }
  }

  /** Undefined for a file that is missing or was skipped. */
  read(file: string): string | undefined {
    const found = this.listing.blobs.has(file) ? this.load(file) : undefined;
    return typeof found === 'string' ? found : undefined;
  }

  languageOf(file: string): Language {
    const kind = kindOfFile(file);
    return isCode(kind) ? kind : 'typescript';
  }

  where(test: (survey: Survey, file: string) => unknown): string[] {
    return [...this.surveys].filter(([file, survey]) => !survey.skipped && test(survey, file)).map(([file]) => file);
  }

  /** Parses on other threads while this one lowers. */
  async prepare(files: readonly string[]): Promise<void> {
    await mapParallel(
      files.filter((file) => !this.surveys.get(file)?.code),
      PARSES_UNDER_WAY,
      async (file) => {
        const text = codeIn(file, this.read(file) ?? '');
        const tree = await this.parsers?.parseAsync(file, this.languageOf(file), text);
        if (tree) this.outline(file, tree.root(), text);
      },
    );
  }

  code(file: string): CodeFile | undefined {
    const survey = this.surveys.get(file);
    if (survey && !survey.code && !survey.skipped) this.parse(file);
    return survey?.code;
  }

  body(file: string, index: number): Node {
    const code = this.code(file);
    if (code && !code.bodies[index]) {
      if (!this.lowerings.has(file)) this.parse(file);
      code.bodies[index] = this.lowerings.get(file)?.deferred[index]?.() ?? UNKNOWN_NODE;
      this.isChanged = true;
    }
    return code?.bodies[index] ?? UNKNOWN_NODE;
  }

  private parse(file: string): void {
    const text = codeIn(file, this.read(file) ?? '');
    const tree = this.parsers?.parse(file, this.languageOf(file), text);
    if (tree) this.outline(file, tree.root(), text);
  }

  private outline(file: string, root: SgNode, text: string): void {
    const survey = this.surveys.get(file);
    if (!survey) return;
    this.isChanged = true;
    const lowering = new Lowering(RULES[this.languageOf(file)], NOTABLE);
    try {
      const statements = lowering.list(root);
      survey.code ??= { statements, bodies: {}, imports: [...lowering.imports] };
      for (const index of lowering.notableBodies) survey.code.bodies[index] ??= lowering.deferred[index]?.() ?? UNKNOWN_NODE;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      Object.assign(survey, { code: undefined, skipped: 'it is nested too deeply' });
      return;
    }
    // Searching the whole tree costs a quarter of the parse, so it takes a reason.
    const errors =
      survey.suspect || lowering.metError ? root.findAll({ rule: { kind: 'ERROR' } }).map((error) => error.range()) : [];
    if (errors[0]) {
      const cause = `a syntax error on line ${errors[0].start.line + 1}`;
      const broken = errors.reduce((sum, { start, end }) => sum + end.index - start.index, 0);
      if (broken > text.trim().length * MOST_BROKEN) survey.skipped = `it has ${cause}`;
      else survey.flaw = `it was read only in part, because of ${cause}`;
    }
    if (survey.skipped) survey.code = undefined;
    this.lowerings.set(file, lowering);
    const [oldest = ''] = this.lowerings.keys();
    if (this.lowerings.size > TREES_KEPT) this.lowerings.delete(oldest);
  }

  private load(file: string): string | { reason: string } {
    const most = isCode(kindOfFile(file)) ? LARGEST_CODE : LARGEST_OTHER;
    try {
      const content = this.listing.read(file, most);
      if (content === undefined) return { reason: 'it is missing from the working copy' };
      if (typeof content === 'number') return { reason: `it is larger than ${most / MEGABYTE} MB` };
      return decodeText(content, file).text;
    } catch (error) {
      return { reason: systemCode(error) ? 'it could not be opened' : 'its encoding is neither UTF-8 nor UTF-16' };
    }
  }

  private survey(file: string, blob: string): Survey {
    this.isChanged = true;
    const [kind = 'data', text] = [kindOfFile(file), this.load(file)];
    if (typeof text === 'string') return surveyText(file, kind, text, blob);
    // Most JSON and YAML is no specification, and is nobody's loss.
    return kind === 'data' && !/openapi|swagger/i.test(file) ? { blob, tokens: 0 } : { blob, tokens: 0, skipped: text.reason };
  }
}
