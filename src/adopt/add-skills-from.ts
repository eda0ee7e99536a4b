import path from 'node:path';
import { parseSource, withSource } from '../clones/fetch-source.js';
import { listSource, readSource } from '../clones/source-files.js';
import type { Draft } from '../files/draft.js';
import { nameOf } from '../files/paths.js';
import type { PlanResult } from '../files/plan.js';
import { repoNameFromUrl } from '../git/url.js';
import { urlFromRoot } from '../manage/add-repo.js';
import { skillFile } from '../skills/read.js';
import { assertValidName } from '../skills/rules.js';
import { failure, usageError } from '../support/errors.js';
import { someOf, suggest } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { LAYOUT } from '../workspace/layout.js';
import { readLock, type SkillOrigin, writeLock } from '../workspace/lock-file.js';
import { requireRoot } from '../workspace/root.js';
import { reposNamed } from '../workspace/selection.js';
import { fingerprint } from './fingerprint.js';
import {
  canonicalFiles,
  type ForeignSkill,
  ownName,
  presentFiles,
  readForeignSkill,
  SKILL_PAGE,
  skillFoldersIn,
  writeSkill,
} from './skill-folders.js';

export interface AddSkillsFromOptions extends ChangeOptions {
  /** A folder or a git URL that holds one skill or a collection. */
  from: string;
  /** The one to take from a collection, or a new name for a single skill. */
  name?: string;
  description?: string;
  group?: string;
  /** Replace a skill of the same name that came from elsewhere or was edited. */
  force?: boolean;
}

export interface AddedSkill {
  name: string;
  path: string;
  outcome: 'added' | 'updated' | 'unchanged' | 'skipped';
}

export interface AddSkillsFromResult extends PlanResult {
  source: string;
  commit?: string;
  skills: AddedSkill[];
}

interface Candidate {
  name: string;
  folder: string;
  skill: ForeignSkill;
}

/** Beside real skills, these are a collection's own scaffolding. */
const SCAFFOLDING = /(^|\/)(templates?|tests?|fixtures|examples?)(\/|$)/;
/** Copies for each tool come after the skill that they were made from. */
const rank = (folder: string): number => (folder.startsWith(`${LAYOUT.skills}/`) ? 0 : folder.startsWith('.') ? 2 : 1);

function readCandidates(
  draft: Draft,
  source: string,
  files: string[],
  { from, name: wanted }: AddSkillsFromOptions,
): Candidate[] {
  const folders = [...skillFoldersIn(files)].sort(([a], [b]) => rank(a) - rank(b));
  const found = new Map<string, Candidate & { files: string[] }>();
  const { address, inner } = parseSource(from);
  const sourceName = repoNameFromUrl(inner || address).replace(/^\.*$/, path.basename(source));
  for (const [folder, own] of folders) {
    const pageOnly = own.filter((file) => file === path.posix.join(folder, SKILL_PAGE));
    const skill = draft.attempt(folder, () => readForeignSkill(folder, readSource(source, pageOnly)), 'warning');
    const name = skill && (ownName(skill, nameOf(folder) || sourceName) || wanted);
    if (skill && name && !found.has(name)) found.set(name, { name, folder, skill, files: own });
  }
  const all = [...found.values()];
  if (!all[0])
    throw usageError(
      'no-skills',
      `${from} holds no ${SKILL_PAGE} that can be read.`,
      'Give the folder or repo of a skill or of a collection.',
    );
  const named = all.length === 1 ? all[0] : (found.get(wanted ?? '') ?? all.find(({ folder }) => nameOf(folder) === wanted));
  if (wanted && !named) throw usageError('unknown-skill', `${from} has no skill "${wanted}".`, suggest(wanted, found.keys()));
  const real = all.filter(({ folder }) => !SCAFFOLDING.test(folder));
  return (wanted && named ? [{ ...named, name: wanted }] : real.length > 0 ? real : all).map(
    ({ name, folder, skill, files: own }) => {
      const content = readSource(source, own);
      if (content.leftOut.length > 0) {
        const message = `${someOf(content.leftOut)} did not come along: a link must lead to a file in the source.`;
        draft.report('warning', skillFile(name), {
          code: 'left-out',
          message,
          hint: 'Copy it in by hand if the skill needs it.',
        });
      }
      return { name, folder, skill: readForeignSkill(folder, content) ?? skill };
    },
  );
}

function place(
  draft: Draft,
  { name, folder, skill }: Candidate,
  origin: Pick<SkillOrigin, 'source' | 'commit'>,
  options: AddSkillsFromOptions,
): AddedSkill['outcome'] {
  const lock = readLock(draft);
  const recorded = lock.skills?.[name];
  const files = canonicalFiles(skill, name, options);
  const present = presentFiles(draft, name);
  const [hash, has] = [fingerprint(files), fingerprint(present)];
  const isUntouched = recorded?.source === origin.source && recorded.hash === has;
  if (present.size > 0 && has !== hash && !isUntouched && !options.force) {
    const why = recorded?.source === origin.source ? 'has been edited since it was added' : 'already exists';
    throw failure('exists', `The skill "${name}" ${why}, so it was left as it is.`, 'Add --force to replace it.');
  }
  if (has === hash && recorded) return 'unchanged';
  for (const file of present.keys()) if (!files.has(file)) draft.delete(`${LAYOUT.skills}/${name}/${file}`);
  if (has !== hash && !writeSkill(draft, name, files, skill.executable)) return 'skipped';
  writeLock(draft, { ...lock, skills: { ...lock.skills, [name]: { ...origin, path: folder || '.', hash } } });
  return has === hash ? 'unchanged' : present.size > 0 ? 'updated' : 'added';
}

/** Copies skills in with their supporting files, and records where from. Run again, it updates those that have no edits. */
export function addSkillsFrom(options: AddSkillsFromOptions): Promise<AddSkillsFromResult> {
  const { from, name, group, cwd = process.cwd() } = options;
  const source = urlFromRoot(from, cwd, requireRoot(options));
  if (name !== undefined) assertValidName(name, 'skill');
  return withSource(from, cwd, async ({ folder, commit }) => {
    const files = await listSource(folder);
    const skills: AddedSkill[] = [];
    const result = await changeWorkspace(options, (draft, workspace) => {
      if (group) reposNamed(workspace, group, ['group']);
      const candidates = readCandidates(draft, folder, files, options);
      if (options.description && candidates.length > 1)
        throw usageError('usage', '--description is for one skill.', 'Name the one to take.');
      for (const candidate of candidates) {
        const file = skillFile(candidate.name);
        const outcome = draft.attempt(file, () => place(draft, candidate, { source, commit }, options));
        skills.push({ name: candidate.name, path: file, outcome: outcome ?? 'skipped' });
      }
    });
    return { source, commit, skills, ...result };
  });
}
