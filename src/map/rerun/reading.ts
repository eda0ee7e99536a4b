// One run of the interpreter, with a record of what it rested on.
import { compareText } from '../../support/words.js';
import { type CodeFacts, type CodeSource, readCode } from '../code/read-code.js';
import type { Location } from '../facts.js';

export interface Reading extends CodeFacts {
  /** The files whose code or text it looked at. */
  consulted: string[];
  /** For a file, those whose names it used. */
  uses: [string, string[]][];
}

/** The order in which facts were found depends on where the run started. */
export const inFileOrder = <Fact extends Pick<Location, 'file'>>(facts: Fact[]): Fact[] =>
  facts.sort((a, b) => compareText(a.file, b.file));

export async function readAndRecord(source: CodeSource): Promise<Reading> {
  const consulted = new Set<string>();
  const uses = new Map<string, Set<string>>();
  const consult = (file: string): string => {
    consulted.add(file);
    return file;
  };
  const facts = await readCode({
    ...source,
    read: (file) => source.read(consult(file)),
    code: (file) => source.code(consult(file)),
    used: (user, used) => uses.set(user, (uses.get(user) ?? new Set<string>()).add(used)),
  });
  return {
    ...facts,
    documents: inFileOrder(facts.documents),
    consulted: [...consulted],
    uses: [...uses].map(([user, used]) => [user, [...used]]),
  };
}
