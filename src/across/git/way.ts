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

async function filesInTheWay(folder: string, range: readonly string[]): Promise<string[]> {
  const [differences, uncommitted] = await Promise.all([
    gitList(folder, ['diff', '-z', '--name-status', '--no-renames', '--ignore-submodules=all', ...range, '--']),
    uncommittedFiles(folder),
  ]);
  const dirty = new Set(uncommitted);
  // The list has each file's status, and then its name.
  return differences.filter((file, index) => {
    if (index % 2 === 0) return false;
    const isTaken = differences[index - 1] === 'A' && lstatIfExists(path.join(folder, file))?.isDirectory() === false;
    return isTaken || [...ancestorsOf(file), file].some((step) => dirty.has(step));
  });
}

/** `clone` is a path from `root`. With `merging`, only what `target` adds to HEAD counts. */
export async function surveyWay(root: string, clone: string, target: string, { merging = false } = {}): Promise<Way> {
  const folder = path.join(root, clone);
  const range = merging ? [`HEAD...${target}`] : ['HEAD', target];
  const files = await filesInTheWay(folder, range);
  const dirs = files.length > 0 ? findGitDirs(folder) : undefined;
  const bridge = dirs && readHoldings(dirs);
  const isOurs = (file: string): boolean =>
    !!bridge?.made.includes(file) || bridge?.owned.files[file] === hashOf(readBytesIfExists(path.join(folder, file)) ?? '');
  const clear = async (): Promise<void> => {
    const draft = new Draft(root);
    await (await import('../../bridges/bridges.js')).removeBridge(draft, clone);
    applyToWorkspace(root, draft.plan().changes);
    const edited = await filesInTheWay(folder, range);
    if (edited.length > 0) throw failure('dirty', `it would overwrite ${someOf(edited, 3)}`, 'Move those first.');
  };
  return {
    blocking: files.filter((file) => !isOurs(file)),
    clear: async () => (files.length > 0 ? exclusively(root, {}, clear) : undefined),
  };
}
