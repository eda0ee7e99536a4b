import { Fakes } from '../../scripts/bench/redaction/fakes.js';
import type { Files } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';

export const fakes = new Fakes();
export const token = fakes.github();
export const MAP = '.metarepo-cloak.map';
export const outcomes = ({ files }) => Object.fromEntries(files.map(({ path, outcome }) => [path, outcome]));

/** A real folder with `files`, and the commands that work between it and a cloaked one. */
export function sides(files: Files) {
  const box = sandbox();
  const [real, cloaked] = [box.at('real').write(files), box.at('cloaked')];
  return {
    box,
    real,
    cloaked,
    contents: () => cloaked.snapshot(/^\.metarepo-cloak/),
    pull: (...args: string[]) => box.json('cloak', 'pull', '--source', 'real', '--dest', 'cloaked', ...args),
    push: (...args: string[]) => box.json('cloak', 'push', '--source', 'cloaked', ...args),
    status: () => box.json('cloak', 'status', '--source', 'cloaked'),
  };
}

/** The same, after a pull of everything with XCorp=Acme. */
export async function pulled(files: Files, ...args: string[]) {
  const all = sides(files);
  const result = await all.pull('--all', '--replace', 'XCorp=Acme', ...args);
  if (!result.ok) throw new Error(result.error.message);
  return { ...all, result };
}
