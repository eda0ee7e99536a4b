import type { Draft } from '../files/draft.js';
import { ancestorsOf } from '../files/paths.js';
import { tryGit } from '../git/run.js';
import { type IsUntracked, writeIndexes } from '../layers/indexes.js';
import { writeLayers } from '../layers/write.js';
import { Owner } from '../ownership/owner.js';
import { readSkills } from '../skills/read.js';
import { readSubagents } from '../subagents/read.js';
import { chosenTools } from '../tools/chosen.js';
import { LAYOUT } from '../workspace/layout.js';
import { readLock, writeLock } from '../workspace/lock-file.js';
import { readWorkspace } from '../workspace/workspace.js';
import type { SyncContext } from './context.js';
import { type Contribute, mergeContributions } from './contribution.js';
import { readProvisional } from './provisional.js';
import { writeRootFiles } from './root-files.js';
import { writeToolFiles } from './tool-files.js';

const CONTRIBUTORS = import.meta.glob<{ default: Contribute }>('../*/sync-contribution.ts', { eager: true });

export interface DeriveOptions {
  force?: boolean;
  /** The draft reads what is staged, so nothing in it is ignored and this machine's state does not count. */
  staged?: boolean;
}

async function ignoredByGit(root: string): Promise<IsUntracked> {
  const listing = await tryGit(root, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);
  const ignored = new Set([LAYOUT.credentials, ...listing.stdout.split('\0').map((entry) => entry.replace(/\/$/, ''))]);
  return (file) => [...ancestorsOf(file), file].some((entry) => ignored.has(entry));
}

/** Lays every generated file that is committed over the draft, and removes those that are stale. */
export async function deriveTrackedFiles(draft: Draft, { force, staged }: DeriveOptions = {}): Promise<SyncContext> {
  const workspace = readWorkspace(draft);
  const lock = readLock(draft);
  const tools = chosenTools(workspace.config);
  const untracked = staged || !draft.exists('.git') ? (file: string) => file === LAYOUT.credentials : ignoredByGit(draft.root);
  const files = { ...(staged ? {} : readProvisional(draft.root)), ...lock.owned.files };
  const owner = new Owner(draft, { ...lock.owned, files }, force);
  const extras = mergeContributions(
    await Promise.all(Object.values(CONTRIBUTORS).map((module) => module.default(draft, workspace))),
  );
  const [skills, subagents] = [readSkills(draft, workspace), await readSubagents(draft, workspace)];
  const context: SyncContext = { draft, workspace, tools, skills, subagents, extras, owner };

  writeRootFiles(context);
  writeToolFiles(context);
  for (const [file, text] of Object.entries(extras.files)) owner.file(file, text);
  await writeLayers(context);
  owner.releaseFiles();
  const isIgnored = await untracked;
  writeIndexes(context, (file) => !owner.next.files[file] && isIgnored(file));
  writeLock(draft, { ...lock, owned: owner.finish() });
  return context;
}
