import fs from 'node:fs';
import path from 'node:path';
import { lstatIfExists, relativePath } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { ignorePattern } from '../files/ignore-pattern.js';
import { ancestorsOf, parentOf } from '../files/paths.js';
import { excludeBlock } from '../git/exclude.js';
import { findGitDirs, type GitDirs } from '../git/git-dir.js';
import { reincludedAmong, trackedAmong } from '../git/tracked.js';
import { unique } from '../support/collections.js';
import { type ErrorInfo, errorInfo, MetarepoError, systemCode } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { someOf } from '../support/words.js';
import type { SyncContext } from '../sync/context.js';
import { findOrphans } from '../workspace/excludes.js';
import { bridgeEntries, furnish } from './furnish.js';
import { type OuterContext, outerContexts } from './outer-context.js';
import { CLAUDE_SETTINGS } from './recipes.js';
import { type BridgeRecord, formatRecord, isCurrent, readHoldings, readSummary, recordFile } from './record.js';
import { Site, type SiteFacts } from './site.js';

export interface BridgeOptions {
  /** Overwrite bridge files that were edited. */
  force?: boolean;
  /** Read every file, instead of trusting the record. */
  thorough?: boolean;
}

const filesOf = ({ owned, made }: Pick<BridgeRecord, 'owned' | 'made'>): string[] => [...Object.keys(owned.files), ...made];

async function survey(folder: string, dirs: GitDirs, entries: readonly string[], force = false): Promise<SiteFacts> {
  const holdings = readHoldings(dirs);
  const tops = filesOf(holdings).map((file) => file.split('/')[0] ?? file);
  const tracked = await trackedAmong(folder, dirs, unique([...entries, ...tops]));
  return { ...holdings, folder, tracked, force, reincluded: new Set(), showsSkills: false };
}

/** The workspace's plan is all or nothing, so one clone that is read-only must stay out of it. */
function assertWritable({ draft }: Site, dirs: GitDirs, files: readonly string[]): void {
  for (const folder of [dirs.own, ...unique(['', ...unique(files.map(parentOf)).flatMap(ancestorsOf)])]) {
    const place = path.resolve(draft.root, folder);
    if (fs.existsSync(place)) fs.accessSync(place, fs.constants.W_OK);
  }
}

/** Moves a site's plan into the workspace's, with the excludes that hide it and the record of it. */
function adopt(draft: Draft, clone: string, dirs: GitDirs, site: Site, record?: BridgeRecord): void {
  const { changes, problems } = site.draft.plan();
  if (changes.length > 0)
    assertWritable(
      site,
      dirs,
      changes.map((change) => change.path),
    );
  for (const { path: file, after } of changes) {
    if (after) draft.writeBytes(`${clone}/${file}`, after, { local: true });
    else draft.delete(`${clone}/${file}`, { local: true });
  }
  for (const problem of problems) draft.report('warning', clone, { ...problem, message: `${clone}/${problem.message}` });
  const files = (record ? filesOf(record) : []).filter((file) => !site.alsoExcluded.has(`${ignorePattern(parentOf(file))}/`));
  excludeBlock(draft, clone, 'bridge')?.write([...files.map(ignorePattern), ...site.alsoExcluded]);
  const file = relativePath(draft.root, recordFile(dirs));
  if (record) draft.writeBytes(file, formatRecord(record), { local: true });
  else draft.delete(file, { local: true });
}

async function build(draft: Draft, dirs: GitDirs, outer: OuterContext, force?: boolean): Promise<void> {
  const folder = path.join(draft.root, outer.repo.path);
  const attempt = (facts: SiteFacts): { site: Site; record: BridgeRecord } => {
    const site = new Site(facts);
    site.has('.gitignore');
    const reaches = furnish(site, outer);
    return { site, record: { ...site.finish(), reaches, stamp: site.isVolatile ? '' : outer.stamp } };
  };
  let facts = await survey(folder, dirs, bridgeEntries(outer.tools), force);
  const ignoreFiles = ['.gitignore', ...[...facts.tracked].filter((file) => file.endsWith('/.gitignore'))];
  // Each file that git would show is given up, and a recipe may then try another.
  for (;;) {
    const { site, record } = attempt(facts);
    const isSkill = (file: string): boolean => /\/(SKILL\.md|\.gitignore)$/.test(file);
    const exposed = filesOf(record).filter((file) => !facts.reincluded.has(file) && !(facts.showsSkills && isSkill(file)));
    const shown = await reincludedAmong(folder, ignoreFiles, unique([...exposed, ...exposed.filter(isSkill).map(parentOf)]));
    if (shown.length === 0) return adopt(draft, outer.repo.path, dirs, site, record);
    const others = shown.filter((file) => exposed.includes(file) && !isSkill(file));
    const showsSkills = facts.showsSkills || others.length < shown.length;
    facts = { ...facts, showsSkills, reincluded: new Set([...facts.reincluded, ...others]) };
  }
}

/** Takes the bridge out of a clone, leaving whatever the user has edited. False when it has none. */
export async function removeBridge(draft: Draft, clone: string): Promise<boolean> {
  const folder = path.join(draft.root, clone);
  const dirs = findGitDirs(folder);
  if (!dirs || !readSummary(dirs)) return false;
  const site = new Site(await survey(folder, dirs, []));
  site.finish();
  adopt(draft, clone, dirs, site);
  return true;
}

/** Files that the bridge's excludes keep out of `git status`, though they hold something that is not ours. */
export async function hiddenWork(folder: string): Promise<string[]> {
  const dirs = findGitDirs(folder);
  if (!dirs || !readSummary(dirs)) return [];
  const site = new Site(await survey(folder, dirs, []));
  site.finish();
  const { draft, facts } = site;
  const hidden = filesOf(facts).flatMap((file) => (file.endsWith('/SKILL.md') ? draft.filesBelow(parentOf(file)) : file));
  // Claude keeps its permissions there, and nobody commits them.
  const isWork = (file: string): boolean => file !== CLAUDE_SETTINGS && !file.endsWith('/.DS_Store') && !facts.tracked.has(file);
  return unique(hidden).filter((file) => isWork(file) && draft.exists(file));
}

/** A warning about hidden work that someone may mean to commit. Notes in a personal file are not that. */
export async function hiddenWorkWarning(root: string, clone: string): Promise<ErrorInfo | undefined> {
  const files = (await hiddenWork(path.join(root, clone))).filter((file) => file !== 'CLAUDE.local.md');
  if (files.length === 0) return undefined;
  return {
    code: 'hidden-work',
    message: `In ${clone}, the bridge hides your changes to ${someOf(files)} from \`git status\`.`,
    hint: 'To commit such a file, take out what was generated and use `git add -f`. What is meant for every repo belongs in the workspace.',
  };
}

/** A clone that is a link lies elsewhere, so no path from it leads to the workspace. */
export function bridgeableDirs(root: string, clone: string): GitDirs | undefined {
  const folder = path.join(root, clone);
  return lstatIfExists(folder)?.isDirectory() ? findGitDirs(folder) : undefined;
}

/** Adds to the draft what brings every clone's bridge up to date. One clone's trouble is only a warning. */
export async function maintainBridges(context: SyncContext, { force, thorough }: BridgeOptions = {}): Promise<void> {
  const { draft, workspace } = context;
  const outerOf = workspace.config.bridges === false ? undefined : outerContexts(context);
  const jobs: [string, () => Promise<unknown>][] = [];
  const remove = (clone: string): number => jobs.push([clone, () => removeBridge(draft, clone)]);
  const warn = async (clone: string): Promise<void> => {
    const warning = await hiddenWorkWarning(draft.root, clone);
    if (warning) draft.report('warning', clone, warning);
  };
  for (const repo of workspace.repos) {
    const dirs = bridgeableDirs(draft.root, repo.path);
    const outer = dirs && outerOf?.(repo);
    if (!dirs) continue;
    if (!outer) {
      remove(repo.path);
      continue;
    }
    const summary = readSummary(dirs);
    const isWhole = force || thorough;
    if (!isWhole && isCurrent(path.join(draft.root, repo.path), summary, outer.stamp)) continue;
    jobs.push([repo.path, () => build(draft, dirs, outer, force)]);
    // The workspace is as it was, so the change is in the clone. This is said once for each such change.
    if (!isWhole && summary?.stamp === outer.stamp) jobs.push([repo.path, () => warn(repo.path)]);
  }
  for (const orphan of findOrphans(draft, workspace)) if (bridgeableDirs(draft.root, orphan)) remove(orphan);
  await mapParallel(jobs, LOCAL_JOBS, ([clone, job]) =>
    job().catch((error) => {
      if (!(error instanceof MetarepoError || systemCode(error))) throw error;
      const cause = errorInfo(error);
      draft.report('warning', clone, { ...cause, message: `${clone} has no current bridge: ${cause.message}` });
    }),
  );
}
