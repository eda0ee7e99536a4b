// Skills as other projects keep them: any folder with a SKILL.md.
import type { SourceContent } from '../clones/source-files.js';
import type { Draft } from '../files/draft.js';
import { ancestorsOf, nameOf, parentOf } from '../files/paths.js';
import { decodeText } from '../files/text.js';
import { isValidName, nameFrom } from '../skills/rules.js';
import { isRecord } from '../support/collections.js';
import { LAYOUT } from '../workspace/layout.js';
import { isScript } from '../workspace/stamp.js';
import type { FileSet } from '../workspace/template-copy.js';
import { describe, formatLoosely, type LoosePage, parseLoosely } from './loose-frontmatter.js';

export const SKILL_PAGE = 'SKILL.md';

export interface ForeignSkill {
  page: LoosePage;
  /** Its supporting files, by path in its folder. */
  files: FileSet;
  executable: Set<string>;
}

/** The folders that hold a skill, each with the files below it. A SKILL.md inside a skill is one of its files. */
export function skillFoldersIn(files: readonly string[]): Map<string, string[]> {
  const marked = new Set(files.filter((file) => nameOf(file) === SKILL_PAGE).map(parentOf));
  const folders = new Map<string, string[]>();
  for (const file of files) {
    const folder = ['', ...ancestorsOf(file)].find((outer) => marked.has(outer));
    if (folder !== undefined) folders.get(folder)?.push(file) ?? folders.set(folder, [file]);
  }
  return folders;
}

/** `source` holds the files of the skill in `folder`. Undefined when its SKILL.md is a link that could not be followed. */
export function readForeignSkill(folder: string, { content, executable }: SourceContent): ForeignSkill | undefined {
  const inFolder = (file: string): string => file.slice(folder ? folder.length + 1 : 0);
  const files = new Map([...content].map(([file, bytes]) => [inFolder(file), bytes]));
  const bytes = files.get(SKILL_PAGE);
  files.delete(SKILL_PAGE);
  const page = bytes && parseLoosely(decodeText(bytes, `${folder || '.'}/${SKILL_PAGE}`).text);
  return page && { page, files, executable: new Set(executable.map(inFolder)) };
}

/** What it calls itself, else its folder's name. */
export function ownName({ page: { fields } }: ForeignSkill, folderName: string): string {
  return typeof fields.name === 'string' && isValidName(fields.name) ? fields.name : nameFrom(folderName);
}

/** Its files as they go into .ai/skills/<name>, with a SKILL.md that every tool accepts. */
export function canonicalFiles(
  { page, files }: ForeignSkill,
  name: string,
  given: { description?: string; group?: string } = {},
): FileSet {
  const { metadata } = page.fields;
  const scoped = given.group ? { ...(isRecord(metadata) && metadata), group: given.group } : metadata;
  const text = formatLoosely(page, { name, description: given.description || describe(page, name), metadata: scoped });
  return new Map([[SKILL_PAGE, Buffer.from(text)], ...files]);
}

/** The files that .ai/skills/<name> has now. */
export function presentFiles(draft: Draft, name: string): FileSet {
  const folder = `${LAYOUT.skills}/${name}`;
  const files = draft.filesBelow(folder).filter((file) => !/(^|\/)(\.DS_Store$|__pycache__\/|node_modules\/)/.test(file));
  return new Map(files.map((file) => [file.slice(folder.length + 1), draft.readBytes(file) ?? Buffer.of()]));
}

/** False when something was in the way of a file. */
export function writeSkill(draft: Draft, name: string, files: FileSet, executable: ReadonlySet<string>): boolean {
  return [...files].every(([file, bytes]) =>
    draft.writeBytes(`${LAYOUT.skills}/${name}/${file}`, bytes, { executable: executable.has(file) || isScript(bytes) }),
  );
}
