import path from 'node:path';
import { readHoldings } from '../../bridges/record.js';
import { lstatIfExists, readBytesIfExists } from '../../files/disk.js';
import { Draft } from '../../files/draft.js';
import { ancestorsOf } from '../../files/paths.js';
import { hashOf } from '../../files/text.js';
import { findGitDirs } from '../../git/git-dir.js';
import { gitList } from '../../git/run.js';
import { failure } from '../../support/errors.js';
import { someOf } from '../../support/words.js';
import { applyToWorkspace, exclusively } from '../../workspace/exclusive.js';
import { uncommittedFiles } from './move.js';

/** What lies between a checkout and another commit. */
export interface Way {
  /** The user's files, ignored ones too, that going there would overwrite. */
  blocking: string[];
  /** Takes our own bridge out, if the commit has files where it does. The next sync rebuilds it. */
  clear(): Promise<void>;
}

async function filesInTheWay(folder: string, target: string, merging: boolean): Promise<string[]> {
  const diff = ['diff', '-z', '--name-only', '--no-renames', '--ignore-submodules=all'];
  const [changing, added, uncommitted] = await Promise.all([
    gitList(folder, [...diff, ...(merging ? [`HEAD...${target}`] : ['HEAD', target]), '--']),
    gitList(folder, [...diff, '--diff-filter=A', 'HEAD', target, '--']),
    uncommittedFiles(folder),
  ]);
  const [isNew, dirty] = [new Set(added), new Set(uncommitted)];
  return changing.filter((file) => {
    const isTaken = isNew.has(file) && lstatIfExists(path.join(folder, file))?.isDirectory() === false;
    return isTaken || [...ancestorsOf(file), file].some((step) => dirty.has(step));
  });
}

/** `clone` is a path from `root`. With `merging`, only what `target` adds to HEAD counts. */
export async function surveyWay(root: string, clone: string, target: string, { merging = false } = {}): Promise<Way> {
  const folder = path.join(root, clone);
  const files = await filesInTheWay(folder, target, merging);
  const dirs = files.length > 0 ? findGitDirs(folder) : undefined;
  const bridge = dirs && readHoldings(dirs);
  const isOurs = (file: string): boolean =>
    !!bridge?.made.includes(file) || bridge?.owned.files[file] === hashOf(readBytesIfExists(path.join(folder, file)) ?? '');
  const clear = async (): Promise<void> => {
    const draft = new Draft(root);
    await (await import('../../bridges/bridges.js')).removeBridge(draft, clone);
    applyToWorkspace(root, draft.plan().changes);
    const edited = await filesInTheWay(folder, target, merging);
    if (edited.length > 0) throw failure('dirty', `it would overwrite ${someOf(edited, 3)}`, 'Move those first.');
  };
  return {
    blocking: files.filter((file) => !isOurs(file)),
    clear: async () => (files.length > 0 ? exclusively(root, {}, clear) : undefined),
  };
}
