// An organisation's own template: files at their workspace paths, laid over ours.

import { isUtf8 } from 'node:buffer';
import { withSource } from '../clones/fetch-source.js';
import { listSource, readSource } from '../clones/source-files.js';
import { removeBlock } from '../files/blocks.js';
import { Draft } from '../files/draft.js';
import { parseJson } from '../files/json.js';
import { removeJsonValue } from '../files/json-edit.js';
import { isWithin } from '../files/paths.js';
import { renderTemplate } from '../files/template.js';
import { decodeText } from '../files/text.js';
import { MetarepoError, usageError } from '../support/errors.js';
import { oneLine } from '../support/words.js';
import { LAYOUT } from '../workspace/layout.js';
import { type LockFile, readLock } from '../workspace/lock-file.js';
import type { FileSet } from '../workspace/template-copy.js';

/** A template as fetched, before it is filled in. */
export interface Template {
  files: FileSet;
  commit?: string;
  leftOut: string[];
}

/** A template may mirror our package's layout instead of a workspace's. */
const OUR_LAYOUT: [RegExp, string][] = [
  [/^templates\/workspace\//, ''],
  [/^templates\/layers\/organisation\.md/, 'AGENTS.md'],
];
/** These `.hbs` files belong to the team's own generators, which fill them in later. */
const FOR_GENERATORS = /^(plop-templates|templates|generators)\//;
const NEVER = [LAYOUT.runtime, LAYOUT.credentials, '.metarepo', `${LAYOUT.hooks}/_`];

export function fetchTemplate(source: string, cwd: string): Promise<Template> {
  return withSource(source, cwd, async ({ folder, commit }) => {
    // The template may itself be a workspace, whose generated parts are not for others.
    const { owned } = readLock(new Draft(folder));
    const generated = new Set([...Object.keys(owned.files), ...owned.mirrors]);
    const wanted = (await listSource(folder)).filter(
      (file) => !generated.has(file) && !NEVER.some((entry) => isWithin(file, entry)),
    );
    const settings = new Set(Object.keys({ ...owned.keys, ...owned.items }));
    const { content: files, leftOut } = readSource(
      folder,
      wanted.filter((file) => !settings.has(file)),
    );
    for (const [file, bytes] of files) {
      const ids = owned.blocks[file];
      const text = ids?.reduce((rest, id) => removeBlock(rest, file, id), decodeText(bytes, file).text);
      if (text?.trim()) files.set(file, Buffer.from(text));
      else if (ids) files.delete(file);
    }
    if (files.size === 0)
      throw usageError('invalid-source', `The template ${source} has no files.`, 'Give a folder or a git URL.');
    return { files, commit, leftOut };
  });
}

function fillIn(file: string, bytes: Buffer, answers: object): Buffer {
  try {
    return Buffer.from(renderTemplate(decodeText(bytes, `The template's ${file}`).text, answers));
  } catch (error) {
    if (error instanceof MetarepoError) throw error;
    const hint = 'Correct it in the template. Write \\{{ for braces that are to stay.';
    throw usageError('invalid-template', `The template's ${file}: ${oneLine((error as Error).message, 200)}`, hint);
  }
}

/** Each workspace has its own name and description. */
function sharedSettings(bytes: Buffer): Buffer {
  const name = `The template's ${LAYOUT.config}`;
  const { text } = decodeText(bytes, name);
  parseJson(text, name);
  return Buffer.from(['name', 'description', 'formatVersion'].reduce((rest, key) => removeJsonValue(rest, name, [key]), text));
}

/** The workspace files that a template gives. Text gets `\n`, so that they are the same from every checkout. */
export function renderOverlay({ files }: Template, answers: LockFile['answers']): FileSet {
  const isMoved = (file: string): boolean => OUR_LAYOUT.some(([prefix]) => prefix.test(file));
  // README.md.hbs wins over a README.md, which can then describe the template itself.
  const rank = (file: string): number => Number(isMoved(file)) * 2 + Number(file.endsWith('.hbs'));
  const rendered: FileSet = new Map();
  for (const [file, bytes] of [...files].sort(([a], [b]) => rank(a) - rank(b))) {
    const path = OUR_LAYOUT.reduce((moved, [prefix, place]) => moved.replace(prefix, place), file);
    const isFilled = path.endsWith('.hbs') && !FOR_GENERATORS.test(path);
    const target = isFilled ? path.slice(0, -'.hbs'.length) : path;
    if (NEVER.some((entry) => isWithin(target, entry))) continue;
    const hasLineEnds = isUtf8(bytes) && !bytes.includes(0) && !/\.(bat|cmd)$/i.test(file);
    const plain = hasLineEnds ? Buffer.from(bytes.toString().replaceAll('\r\n', '\n')) : bytes;
    const content = isFilled ? fillIn(file, bytes, answers) : plain;
    rendered.set(target, target === LAYOUT.config ? sharedSettings(content) : content);
  }
  // CLAUDE.md is generated as a copy of AGENTS.md.
  const copy = rendered.get('CLAUDE.md');
  if (copy && (rendered.get('AGENTS.md') ?? copy).equals(copy)) rendered.set('AGENTS.md', copy).delete('CLAUDE.md');
  return rendered;
}
