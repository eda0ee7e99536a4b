// What an item has changed in a repo: what is not merged yet, and what its own people have merged since it began.
import path from 'node:path';
import { lstatIfExists, readBytesIfExists } from '../../files/disk.js';
import { decodeText, hashOf } from '../../files/text.js';
import { git, gitAnswer, gitList } from '../../git/run.js';
import { unique } from '../../support/collections.js';
import { unlessBroken } from '../../support/errors.js';
import type { Repo } from '../../workspace/registry.js';
import { cloneFolder } from '../../workspace/workspace.js';
import { readBranch } from '../branches.js';
import type { Work } from '../open.js';

export interface ChangedFile {
  repo: Repo;
  /** From the top of the repo. */
  file: string;
  /** From the workspace root. */
  path: string;
  /** The change is already on the repo's main branch. */
  merged: boolean;
  /** Undefined for a deleted file. */
  hash?: string;
  /** None for a file that is deleted, binary or huge. */
  lines: string[];
  isAdded(line: number): boolean;
}

const LARGEST_SCANNED = 2 * 1024 * 1024;
/** Spelled out, so that the user's diff settings cannot change what we read. */
const DIFF = ['-c', 'core.quotePath=false', 'diff', '--no-ext-diff', '--no-textconv', '--no-color', '--no-relative'];
const PATCH = ['-U0', '--inter-hunk-context=0', '--find-renames', '--src-prefix=a/', '--dst-prefix=b/', '--submodule=short'];

/** Ranges of added lines, by file. A file that git takes for binary, as it does UTF-16, has no entry. */
async function addedRanges(folder: string, from: string): Promise<Map<string, [number, number][]>> {
  const patches = (await git(folder, [...DIFF, ...PATCH, from, '--'])).split(/(?:^|\n)diff --git /);
  return new Map(
    patches.flatMap((patch) => {
      const [, added, renamed] = /\n\+\+\+ b\/([^\n\t]+)|\nsimilarity index 100%\n.*\nrename to (.+)/.exec(patch) ?? [];
      const hunks = [...patch.matchAll(/\n@@ -\S+ \+(\d+)(?:,(\d+))? @@/g)];
      const ranges = hunks.map(([, start, count = 1]): [number, number] => [Number(start), Number(start) + Number(count)]);
      const file = added ?? renamed;
      return file ? [[file, ranges] as const] : [];
    }),
  );
}

function contentOf(absolute: string): Pick<ChangedFile, 'hash' | 'lines'> {
  const stats = lstatIfExists(absolute);
  if (!stats) return { lines: [] };
  const bytes = stats.isFile() && stats.size <= LARGEST_SCANNED ? readBytesIfExists(absolute) : undefined;
  if (!bytes) return { hash: stats.isFile() ? String(stats.size) : 'link', lines: [] };
  const text = unlessBroken(() => decodeText(bytes, absolute).text);
  if (text !== undefined) return { hash: hashOf(text), lines: text.split('\n') };
  return { hash: hashOf(bytes), lines: bytes.includes(0) ? [] : bytes.toString('latin1').split(/\r?\n/) };
}

/** Others' commits that a pull brought in are not this work's. */
async function mergedFiles(folder: string, range: string, people: readonly string[]): Promise<string[]> {
  const authors = people.map((name) => `--author=${name} <`);
  const log = ['log', '-z', '--format=', '--name-only', '--no-renames', '--no-merges', '--no-show-signature', '--fixed-strings'];
  return people.length > 0 ? gitList(folder, [...log, ...authors, range, '--']) : [];
}

export async function readChanges({ workspace, item }: Work, repo: Repo): Promise<ChangedFile[]> {
  const folder = cloneFolder(workspace, repo);
  const forkOf = (ref: string | undefined, other = 'HEAD'): Promise<string | undefined> =>
    ref ? gitAnswer(folder, ['merge-base', '--end-of-options', ref, other]) : Promise.resolve(undefined);
  const { mainline, isMainline } = await readBranch(workspace, repo);
  const [fork, base, untracked] = await Promise.all([
    forkOf(mainline),
    forkOf(item.state.repos[repo.path]?.base),
    gitList(folder, ['ls-files', '-z', '--others', '--exclude-standard']),
  ]);
  const isBaseOlder = !!fork && !!base && fork !== base && (await forkOf(fork, base)) === base;
  // A branch's commits all count, even those made before `work start`. On the main branch, earlier ones are other work.
  const from =
    (isMainline && !isBaseOlder ? (base ?? fork) : (fork ?? base)) ??
    (await gitAnswer(folder, ['rev-parse', '--verify', 'HEAD']));
  const [differing, merged] = await Promise.all([
    gitList(folder, from ? [...DIFF, '-z', '--name-only', '--no-renames', from, '--'] : ['ls-files', '-z']),
    isBaseOlder ? mergedFiles(folder, `${base}..${fork}`, item.state.people) : [],
  ]);
  const [recent, older] = await Promise.all([
    from && differing.length > 0 ? addedRanges(folder, from) : undefined,
    base && merged.length > 0 ? addedRanges(folder, base) : undefined,
  ]);
  const [unmerged, landed] = [new Set([...differing, ...untracked]), new Set(merged)];
  return unique([...unmerged, ...merged])
    .filter((file) => !file.endsWith('/'))
    .sort()
    .map((file) => {
      const ranges = (landed.has(file) ? older : recent)?.get(file);
      const isAdded = (line: number): boolean => ranges?.some(([start, end]) => line >= start && line < end) ?? true;
      return {
        repo,
        file,
        path: `${repo.path}/${file}`,
        merged: !unmerged.has(file),
        isAdded,
        ...contentOf(path.join(folder, file)),
      };
    });
}
