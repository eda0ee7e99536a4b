import fs from 'node:fs';
import path from 'node:path';
import { withSource } from '../clones/fetch-source.js';
import { listSource } from '../clones/source-files.js';
import { relativePath } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { isWithin, parentOf } from '../files/paths.js';
import type { ChangeSummary, PlanResult, Problem } from '../files/plan.js';
import { gitAnswer } from '../git/run.js';
import { moveLinks } from '../rules/links.js';
import { unique } from '../support/collections.js';
import { failure } from '../support/errors.js';
import { someOf } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { BUILT_IN_TOOLS } from '../tools/table.js';
import { readConfig, setSetting } from '../workspace/config.js';
import { exclusively } from '../workspace/exclusive.js';
import { LAYOUT } from '../workspace/layout.js';
import { readLock } from '../workspace/lock-file.js';
import { requireRoot } from '../workspace/root.js';
import type { Adoption, ImportedItem } from './adoption.js';
import { importPages } from './import-pages.js';
import { importServers } from './import-servers.js';
import { importSkills, SKILL_PLACES } from './import-skills.js';

export interface ImportAgentsOptions extends ChangeOptions {
  /** A folder or git URL to copy from. Default: the workspace's own files, which are moved. */
  from?: string;
}

export interface ImportAgentsResult extends PlanResult {
  items: ImportedItem[];
  /** Tools that were added to the settings, since their files were taken. */
  addedTools: string[];
}

/** Points links between the imported pages at their new places, and says what else still names an old one. */
async function followMoves({ draft, items }: Adoption): Promise<void> {
  const moved = items.filter(({ kind, to }) => kind !== 'mcp' && to);
  const places = new Map(moved.map(({ from, to }) => [from, to]));
  for (const file of unique(moved.flatMap(({ to }) => (to?.endsWith('.md') ? to : [])))) {
    draft.writeText(
      file,
      moveLinks(draft.readText(file) ?? '', file, file, (target) => places.get(target)),
    );
  }
  const input = moved.map(({ from }) => (from.includes('/skills/') ? `${from}/` : from)).join('\n');
  const found =
    input &&
    (await gitAnswer(draft.root, ['grep', '-lzFI', '-f', '-', '--', '.', ':!.metarepo', `:!${LAYOUT.runtime}`], { input }));
  const naming = (found ?? '').split('\0').filter((file) => file && draft.exists(file));
  if (naming.length === 0) return;
  const message = `These still name a file that has moved into .ai/: ${someOf(naming)}.`;
  draft.report('warning', naming[0] ?? '', { code: 'names-moved-file', message, hint: 'Point them at its new place.' });
}

async function adoptFrom(draft: Draft, folder: string): Promise<Omit<ImportAgentsResult, keyof PlanResult>> {
  const inPlace = fs.realpathSync(folder) === fs.realpathSync(draft.root);
  const { owned } = readLock(new Draft(folder));
  const files = (await listSource(folder)).filter((file) => !(file in owned.files));
  const adoption: Adoption = { draft, folder, files, inPlace, items: [], tools: new Set() };
  importSkills(adoption);
  importPages(adoption);
  importServers(adoption, owned.keys);
  const broken = draft.plan().problems.find(({ level }) => level === 'error');
  if (broken) throw failure(broken.code, broken.message, `${broken.hint} Nothing was imported.`);
  if (!inPlace) return { items: adoption.items, addedTools: [] };
  await followMoves(adoption);
  const { tools } = readConfig(draft);
  const addedTools = [...adoption.tools].filter((id) => id in BUILT_IN_TOOLS && !tools.includes(id));
  if (addedTools.length > 0) setSetting(draft, ['tools'], [...tools, ...addedTools]);
  return { items: adoption.items, addedTools };
}

/** Links by which a team shared skills between tools' folders, and where each leads. */
function skillLinks(root: string): Map<string, string> {
  const draft = new Draft(root);
  const entries = [...SKILL_PLACES.keys()].flatMap((place) =>
    draft.obstacle(`${place}/-`) ? place : draft.list(place).map(({ name }) => `${place}/${name}`),
  );
  const links = entries.filter((entry) => draft.kind(entry) === 'link' && !draft.obstacle(`${parentOf(entry)}/-`));
  return new Map(
    links.map((link) => [link, relativePath(root, path.resolve(root, parentOf(link), fs.readlinkSync(path.join(root, link))))]),
  );
}

/** Adopts the skills, commands, rules, subagents and MCP servers that a team wrote for single tools. */
export async function importAgents(options: ImportAgentsOptions = {}): Promise<ImportAgentsResult> {
  const root = requireRoot(options);
  const run = async (folder: string): Promise<ImportAgentsResult> => {
    let adopted: Omit<ImportAgentsResult, keyof PlanResult> = { items: [], addedTools: [] };
    const result = await changeWorkspace(options, async (draft) => {
      adopted = await adoptFrom(draft, folder);
    });
    // A plan cannot hold a link. One that leads to skills now in .ai/ has nothing to lose, and a rerun finds it again.
    const isAdopted = (target: string): boolean =>
      [LAYOUT.skills, ...SKILL_PLACES.keys()].some((place) => isWithin(target, place)) &&
      !adopted.items.some(({ outcome, from }) => outcome === 'left' && isWithin(from, target));
    const links = folder === root ? [...skillLinks(root)].flatMap(([link, target]) => (isAdopted(target) ? link : [])) : [];
    if (links.length === 0) return { ...adopted, ...result };
    if (!options.dryRun) for (const link of links) fs.unlinkSync(path.join(root, link));
    const isBehindLink = ({ path: file }: Problem): boolean => links.some((link) => isWithin(file, link));
    const unlinked = links.map((link): ChangeSummary => ({ action: 'delete', path: link, local: false }));
    const later = options.dryRun ? [] : (await changeWorkspace(options, () => {})).changes;
    const problems = result.problems.filter((problem) => !isBehindLink(problem));
    return { ...adopted, ...result, changes: [...result.changes, ...unlinked, ...later], problems };
  };
  if (options.from !== undefined) return withSource(options.from, options.cwd ?? process.cwd(), ({ folder }) => run(folder));
  return options.dryRun ? run(root) : exclusively(root, options, () => run(root));
}
