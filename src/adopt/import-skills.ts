import { readSource } from '../clones/source-files.js';
import { nameOf, parentOf } from '../files/paths.js';
import { skillFile } from '../skills/read.js';
import { nameFrom } from '../skills/rules.js';
import { unique } from '../support/collections.js';
import { BUILT_IN_TOOLS } from '../tools/table.js';
import { ASSETS_FOLDER } from '../workspace/assets.js';
import { LAYOUT } from '../workspace/layout.js';
import { readLock, writeLock } from '../workspace/lock-file.js';
import { renderShipped } from '../workspace/stamp.js';
import { type Adoption, freeName } from './adoption.js';
import { fingerprint } from './fingerprint.js';
import { formatLoosely, parseLoosely } from './loose-frontmatter.js';
import {
  canonicalFiles,
  type ForeignSkill,
  presentFiles,
  readForeignSkill,
  skillFoldersIn,
  writeSkill,
} from './skill-folders.js';

/** Each folder that a tool reads skills from, with the first tool that does. */
export const SKILL_PLACES: ReadonlyMap<string, string> = new Map(
  Object.entries(BUILT_IN_TOOLS)
    .flatMap(([id, { skills = [] }]) => skills.map((folder): [string, string] => [folder, id]))
    .filter(([folder], index, all) => all.findIndex(([other]) => other === folder) === index),
);

/** A hand-made pointer to the canonical skill. Its frontmatter moves there, for the generated wrapper to pass on. */
function absorbPointer({ draft }: Adoption, name: string, { page, files }: Pick<ForeignSkill, 'page' | 'files'>): boolean {
  const canonical = draft.readText(skillFile(name));
  const says = page.body.split('\n').filter((line) => line.trim() && !/^#|\$ARGUMENTS/.test(line));
  if (canonical === undefined || files.size > 0 || says.length > 1 || !page.body.includes(`skills/${name}/SKILL.md`))
    return false;
  const own = parseLoosely(canonical);
  const lacking = Object.entries({ ...page.fields, name }).filter(([key]) => !(key in own.fields));
  return lacking.length === 0 || draft.writeText(skillFile(name), formatLoosely(own, Object.fromEntries(lacking)));
}

/** The team's own skill keeps its name. One of ours that had the name, and has no edits, gives way. */
function displaceShipped({ draft }: Adoption, name: string): void {
  const folder = `${LAYOUT.skills}/${name}`;
  const lock = readLock(draft);
  if (!lock.stamped.includes(folder)) return;
  const shipped = renderShipped(ASSETS_FOLDER, folder, lock.answers);
  const present = new Map([...presentFiles(draft, name)].map(([file, bytes]) => [`${folder}/${file}`, bytes]));
  if (fingerprint(present) !== fingerprint(shipped)) return;
  for (const file of shipped.keys()) draft.delete(file);
  writeLock(draft, { ...lock, kept: unique([...lock.kept, skillFile(name)]) });
}

/** Deals with a canonical skill of the same name. True when the newcomer only pointed to it, and so needs no place. */
export function settleWithCanonical(adoption: Adoption, name: string, skill: Pick<ForeignSkill, 'page' | 'files'>): boolean {
  if (absorbPointer(adoption, name, skill)) return true;
  displaceShipped(adoption, name);
  return false;
}

/** A skill's pages may name its own scripts by their old path. */
function movedTo(skill: ForeignSkill, from: string, name: string): ForeignSkill {
  const move = (text: string): string => text.replaceAll(`${from}/`, `${LAYOUT.skills}/${name}/`);
  const files = [...skill.files].map(([file, bytes]): [string, Buffer] => [
    file,
    file.endsWith('.md') && bytes.includes(`${from}/`) ? Buffer.from(move(bytes.toString('latin1')), 'latin1') : bytes,
  ]);
  return { ...skill, page: { ...skill.page, body: move(skill.page.body) }, files: new Map(files) };
}

function importSkill(adoption: Adoption, from: string, listed: string[], tool: string): void {
  const { draft, items } = adoption;
  const source = readSource(adoption.folder, listed);
  const skill = readForeignSkill(from, source);
  const wanted = nameFrom(nameOf(from)) || 'skill';
  if (!skill || source.leftOut.length > 0 || (adoption.inPlace && listed.some((file) => draft.obstacle(file)))) {
    items.push({ kind: 'skill', name: wanted, from, outcome: 'left', detail: 'it holds a symbolic link' });
    return;
  }
  const filesAs = (name: string): ReturnType<typeof canonicalFiles> => canonicalFiles(movedTo(skill, from, name), name);
  const { name, isSame } = settleWithCanonical(adoption, wanted, skill)
    ? { name: wanted, isSame: true }
    : freeName(wanted, tool, (candidate) => {
        if (!draft.exists(`${LAYOUT.skills}/${candidate}`)) return 'free';
        return fingerprint(presentFiles(draft, candidate)) === fingerprint(filesAs(candidate)) ? 'same' : 'taken';
      });
  if (!isSame && !writeSkill(draft, name, filesAs(name), skill.executable)) return;
  if (adoption.inPlace) for (const file of listed) draft.delete(file);
  const rest = adoption.inPlace ? draft.filesBelow(from) : [];
  const detail = rest[0] && `${rest[0]} is not shared, so it stays`;
  items.push({ kind: 'skill', name, from, to: parentOf(skillFile(name)), outcome: isSame ? 'duplicate' : 'imported', detail });
  adoption.tools.add(tool);
}

export function importSkills(adoption: Adoption): void {
  const places = adoption.inPlace ? SKILL_PLACES : new Map([[LAYOUT.skills, 'imported'], ...SKILL_PLACES]);
  for (const [place, tool] of places) {
    for (const [folder, listed] of skillFoldersIn(adoption.files.filter((file) => parentOf(file).startsWith(`${place}/`)))) {
      adoption.draft.attempt(folder, () => importSkill(adoption, folder, listed, tool));
    }
  }
}
