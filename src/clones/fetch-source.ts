import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isInside, lstatIfExists, removeTree } from '../files/disk.js';
import { pathProblem } from '../files/paths.js';
import { withNetwork } from '../git/network.js';
import { git } from '../git/run.js';
import { hideCredentials, parseRemote, refProblem, resolveRemote, urlProblem } from '../git/url.js';
import { usageError } from '../support/errors.js';

export interface Source {
  folder: string;
  /** Set when the source is a git URL. */
  commit?: string;
}

const isBareRepo = (folder: string): boolean =>
  ['HEAD', 'objects', 'refs'].every((name) => lstatIfExists(path.join(folder, name)));

/** A folder's page on GitHub or GitLab, as people copy it from the browser. */
const WEB_PAGE = /^(https:\/\/[^/]+\/[^/]+\/.+?)(?:\/-)?\/(?:tree|blob)\/([^/#?]+)\/?([^#?]*?)(?:\/?SKILL\.md)?$/;

/** Splits `url#ref:folder`, in which the ref and the folder are each optional. */
export function parseSource(source: string): { address: string; ref?: string; inner: string } {
  const [, address = '', ref, inner = ''] = WEB_PAGE.exec(source) ?? /^([^#]*)(?:#([^:]*)(?::(.*))?)?$/s.exec(source) ?? [];
  return { address, ref: ref || undefined, inner };
}

/** Lends `use` the files of a folder, or of a git URL with an optional `#branch-or-tag` and `:folder`. */
export async function withSource<Result>(source: string, cwd: string, use: (source: Source) => Promise<Result>): Promise<Result> {
  if (!source.trim()) throw usageError('invalid-source', 'The source is empty.', 'Give a folder or a git URL.');
  const local = path.resolve(cwd, source);
  if (fs.statSync(local, { throwIfNoEntry: false })?.isDirectory() && !isBareRepo(local)) return use({ folder: local });
  const { address, ref, inner } = parseSource(source);
  const problem = urlProblem(address) ?? pathProblem(inner) ?? (ref === undefined ? undefined : refProblem(ref));
  const url = resolveRemote(address, cwd);
  const isMissing = parseRemote(url).scheme === 'file' && !url.startsWith('file:') && !fs.existsSync(url);
  if (problem || isMissing) {
    throw usageError(
      'invalid-source',
      `"${hideCredentials(source)}" ${problem ?? 'does not exist'}.`,
      'Give a folder or a git URL.',
    );
  }
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'metarepo-source-'));
  const folder = path.join(scratch, 'source');
  try {
    const args = [
      'clone',
      '--progress',
      '--no-local',
      '--depth=1',
      '-c',
      'core.autocrlf=false',
      ...(ref ? [`--branch=${ref}`] : []),
      '--',
      url,
      folder,
    ];
    await withNetwork({}, (network) => network.git({ cwd: scratch, url, args, beforeRetry: () => removeTree(folder) }));
    const chosen = path.join(folder, inner);
    if (!lstatIfExists(chosen)?.isDirectory() || !isInside(fs.realpathSync(folder), fs.realpathSync(chosen)))
      throw usageError('invalid-source', `${address} has no folder "${inner}".`, 'Check the path and the branch.');
    return await use({ folder: chosen, commit: await git(folder, ['rev-parse', 'HEAD']) });
  } finally {
    removeTree(scratch);
  }
}
