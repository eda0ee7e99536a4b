// Interprets as little of a repo as its edits allow.
import type { CodeSource } from '../code/read-code.js';
import { isCode, kindOfFile, mayBeManifest } from '../source/classify.js';
import type { Manifest } from '../source/manifests.js';
import type { RepoFiles } from '../source/repo-files.js';
import type { Survey } from '../source/survey.js';
import { patchReading } from './patch.js';
import { type Reading, readAndRecord } from './reading.js';

export type Interpreted = 'none' | 'part' | 'all';

/** With fewer files than this, interpreting them all takes no time worth saving. */
const WORTH_A_SLICE = 100;

function sourceOf(files: RepoFiles, manifests: Manifest[]): CodeSource {
  return {
    files: new Set(files.surveys.keys()),
    manifests,
    notable: files.where((survey) => survey.notable),
    typed: files.where((survey) => survey.typed),
    read: (file) => files.read(file),
    declares: (file) => files.surveys.get(file)?.declares ?? [],
    languageOf: (file) => files.languageOf(file),
    code: (file) => files.code(file),
    body: (file, index) => files.body(file, index),
    isNotable: (file) => !!files.surveys.get(file)?.notable,
  };
}

/** What the interpreter learns of a file without opening it. */
const outside = (survey: Survey | undefined): string =>
  JSON.stringify([survey?.notable, survey?.typed, survey?.isEntry, survey?.declares, survey?.skipped]);

/** The edited files that the last reading rests on. Undefined when more has changed than the inside of some code. */
function editsThatMatter(files: RepoFiles, last: Reading): string[] | undefined {
  const edited = files.edited();
  if (!edited) return undefined;
  const consulted = new Set(last.consulted);
  const mattering = edited.filter((file) => consulted.has(file) || mayBeManifest(file));
  const isInside = edited.every((file) => outside(files.surveys.get(file)) === outside(files.former.surveys.get(file)));
  return isInside && mattering.every((file) => isCode(kindOfFile(file)) && !mayBeManifest(file)) ? mattering : undefined;
}

async function patched(files: RepoFiles, after: CodeSource, last: Reading, edited: string[]): Promise<Reading | undefined> {
  // The former text is gone, so only what was lowered from it can be used.
  const former = new Map(edited.map((file) => [file, files.formerCode(file)]));
  let isComplete = true;
  const before: CodeSource = {
    ...after,
    read: (file) => {
      isComplete &&= !former.has(file);
      return after.read(file);
    },
    code: (file) => (former.has(file) ? former.get(file) : after.code(file)),
    body: (file, index) => {
      const body = former.get(file)?.bodies[index];
      isComplete &&= !!body || !former.has(file);
      return body ?? after.body(file, index);
    },
  };
  const reading = await patchReading(last, { files: edited, before, after, entries: files.where(({ isEntry }) => isEntry) });
  return isComplete ? reading : undefined;
}

export async function interpret(
  files: RepoFiles,
  manifests: Manifest[],
): Promise<{ reading: Reading; interpreted: Interpreted }> {
  const last = files.former.reading;
  const edited = last && editsThatMatter(files, last);
  if (last && edited?.length === 0) return { reading: last, interpreted: 'none' };
  const source = sourceOf(files, manifests);
  const reading = last && edited && last.consulted.length >= WORTH_A_SLICE && (await patched(files, source, last, edited));
  return reading ? { reading, interpreted: 'part' } : { reading: await readAndRecord(source), interpreted: 'all' };
}
