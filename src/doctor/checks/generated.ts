import { Draft } from '../../files/draft.js';
import { parseFrontmatter } from '../../files/frontmatter.js';
import type { Problem } from '../../files/plan.js';
import { readSkills, type Skill, skillFile } from '../../skills/read.js';
import { isRecord } from '../../support/collections.js';
import { plural, someOf } from '../../support/words.js';
import { sync } from '../../sync/sync.js';
import { LAYOUT } from '../../workspace/layout.js';
import { isForeignSkillFile, readLock } from '../../workspace/lock-file.js';
import type { Workspace } from '../../workspace/workspace.js';
import { type Finding, finding } from '../check.js';

const ADVISED_LINES = 500;

function advice(draft: Draft, { file, fields: { metadata } }: Skill): Finding[] {
  const lines = parseFrontmatter(draft.readText(file) ?? '', file).body.split('\n').length;
  const isFlat =
    metadata === undefined || (isRecord(metadata) && Object.values(metadata).every((value) => typeof value === 'string'));
  const faults: [boolean, string, string, string][] = [
    [!isFlat, 'invalid-skill', 'has "metadata" that is not all text', 'Give each of its keys one quoted value.'],
    [
      lines > ADVISED_LINES,
      'long-skill',
      `has ${lines} lines`,
      `Keep it under ${ADVISED_LINES}, and move detail to files that it links.`,
    ],
  ];
  return faults
    .filter(([applies]) => applies)
    .map(([, code, fault, hint]) => finding('warning', code, `${file} ${fault}.`, hint, { path: file }));
}

export async function checkSkills(workspace: Workspace): Promise<Finding[]> {
  const draft = new Draft(workspace.root);
  const { valid } = readSkills(draft, workspace);
  const lock = readLock(draft);
  // Wrappers make up for these, so sync only warns. They still break the specification, which the team's own skills should not.
  const breaksRules = ({ code, message, path }: Problem): boolean =>
    code === 'invalid-skill' && !message.includes('byte-order mark') && !isForeignSkillFile(lock, path);
  const faults = draft
    .plan()
    .problems.map((problem): Finding => (breaksRules(problem) ? { ...problem, level: 'error' } : problem));
  const hollow = draft
    .list(LAYOUT.skills)
    .filter(({ name, isFolder }) => isFolder && !/^[._]/.test(name) && !draft.exists(skillFile(name)))
    .map(({ name }) => {
      const path = `${LAYOUT.skills}/${name}`;
      const hint = 'Add one, spelled exactly so. Skills cannot be nested in further folders.';
      return finding('warning', 'no-skill-file', `${path} has no SKILL.md, so no tool offers it.`, hint, { path });
    });
  return [...faults, ...hollow, ...valid.flatMap((skill) => (isForeignSkillFile(lock, skill.file) ? [] : advice(draft, skill)))];
}

export async function checkGenerated({ root }: Workspace): Promise<Finding[] | undefined> {
  if (!new Draft(root).exists(LAYOUT.lock)) return undefined;
  const { stale, problems: all } = await sync({ root, check: true });
  const problems = all.filter(({ code }) => code !== 'invalid-skill');
  if (stale.length === 0) return problems;
  const message = `${plural(stale.length, 'generated file is', 'generated files are')} out of date: ${someOf(stale, 8)}.`;
  return [...problems, finding('error', 'stale', message, 'Run `yarn metarepo sync` and commit.', { fix: () => sync({ root }) })];
}
