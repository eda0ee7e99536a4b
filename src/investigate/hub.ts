// A hub is a repo of its own that holds the pages at its top.
import fs from 'node:fs';
import path from 'node:path';
import { writeBlock } from '../files/blocks.js';
import { listIfExists, readBytesIfExists, relativePath, removeTree } from '../files/disk.js';
import { markdownLink, markdownText } from '../files/markdown.js';
import { hashOf } from '../files/text.js';
import { findGitDirs, isCheckout, operationInProgress } from '../git/git-dir.js';
import type { Network } from '../git/network.js';
import { git, gitAnswer, gitComplaint, gitList, tryGit } from '../git/run.js';
import { hideCredentials, parseRemote, resolveRemote, urlProblem } from '../git/url.js';
import { ARCHITECTURE_ENDING, hubState } from '../notes/places.js';
import type { NotesWriter } from '../notes/writer.js';
import { type ErrorInfo, errorInfo, failure, usageError } from '../support/errors.js';
import { compareText, plural } from '../support/words.js';
import { LAYOUT } from '../workspace/layout.js';
import { isPage } from './page.js';

export interface Hub {
  folder: string;
  /** Set when the checkout is our own clone of it, which we keep level with the remote. */
  url?: string;
}

export interface HubResult {
  /** The checkout, from the workspace root. */
  folder: string;
  /** The commit that this run made. */
  commit?: string;
  pushed: boolean;
  error?: ErrorInfo;
}

const INDEX = 'README.md';

const isOurs = (folder: string, file: string): boolean =>
  file.endsWith(ARCHITECTURE_ENDING) && isPage(readBytesIfExists(path.join(folder, file)));

/** Settles what `--hub` names, without touching it. */
export function locateHub(root: string, cwd: string, given: string): Hub {
  const folder = path.resolve(cwd, given);
  if (folder === root) throw usageError('invalid-hub', 'The workspace cannot be its own hub.', 'Drop --hub.');
  if (isCheckout(folder)) return { folder };
  const url = resolveRemote(given, cwd);
  const isAbsent = parseRemote(url).scheme === 'file' && !url.startsWith('file:') && !fs.existsSync(path.join(url, 'HEAD'));
  const problem = urlProblem(given) ?? (isAbsent ? 'is not a git repo' : undefined);
  if (problem)
    throw usageError(
      'invalid-hub',
      `The hub "${hideCredentials(given)}" ${problem}.`,
      'Give a git URL, or the folder of a clone.',
    );
  return { folder: path.join(root, LAYOUT.local, 'hubs', hashOf(url)), url };
}

/** Puts our unpushed commits on top of the remote's. Where both changed a page, ours stays. */
async function catchUp(folder: string, url: string, network: Network): Promise<void> {
  await network.git({ cwd: folder, url, args: ['fetch', '--progress', 'origin'] });
  const upstream = `refs/remotes/origin/${await git(folder, ['symbolic-ref', '--short', 'HEAD'])}`;
  const has = (ref: string): Promise<string | undefined> => gitAnswer(folder, ['rev-parse', '--verify', '--quiet', ref]);
  if (!(await has(upstream))) return;
  const args = (await has('HEAD'))
    ? ['rebase', '--quiet', '--strategy-option=theirs', upstream]
    : ['merge', '--quiet', '--ff-only', upstream];
  const result = await tryGit(folder, args, { uninterruptible: true });
  if (result.ok) return;
  await tryGit(folder, ['rebase', '--abort']);
  throw failure(
    'hub-conflict',
    `The hub could not be brought up to date: ${gitComplaint(result)}`,
    `Run \`git pull --rebase\` in ${folder}.`,
  );
}

/** Commits our files and nothing else that is staged or edited. */
async function commitPages(folder: string): Promise<string | undefined> {
  const changed = await gitList(folder, [
    'status',
    '--porcelain',
    '-z',
    '--no-renames',
    '-uall',
    '--',
    INDEX,
    `:(glob)*${ARCHITECTURE_ENDING}`,
  ]);
  const files = changed.map((entry) => entry.slice(3)).filter((file) => file === INDEX || isOurs(folder, file));
  if (files.length === 0) return undefined;
  const pages = files.filter((file) => file !== INDEX).length;
  const listed = ['--pathspec-from-file=-', '--pathspec-file-nul'];
  const options = { input: files.map((file) => `:(literal)${file}\0`).join(''), uninterruptible: true };
  await git(folder, ['add', ...listed], options);
  const message = pages > 0 ? `Update the architecture notes of ${plural(pages, 'repo')}` : 'Update the index';
  const result = await tryGit(folder, ['commit', '--quiet', '-m', message, ...listed], options);
  if (result.ok) return git(folder, ['rev-parse', 'HEAD']);
  throw failure(
    'hub-commit',
    `The pages are in the hub, but not committed: ${gitComplaint(result)}`,
    "Check git's user.name and user.email, and run the command again.",
  );
}

export async function prepareHub({ folder, url }: Hub, network: Network, dryRun: boolean): Promise<void> {
  const dirs = findGitDirs(folder);
  const operation = dirs && operationInProgress(dirs);
  if (operation) throw failure('hub-busy', `The hub is in the middle of a ${operation}.`, `Finish or abort it in ${folder}.`);
  if (!url || (dirs && dryRun)) return;
  if (dirs) {
    // A killed run may have left pages behind.
    await commitPages(folder);
    return catchUp(folder, url, network);
  }
  const partial = `${folder}.partial`;
  const clear = (): void => removeTree(partial);
  clear();
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  await network.git({
    cwd: path.dirname(folder),
    url,
    args: ['clone', '--progress', '--origin=origin', '--', url, partial],
    beforeRetry: clear,
  });
  fs.renameSync(partial, folder);
}

async function push({ folder, url }: Hub, network: Network): Promise<void> {
  const address = url ?? (await gitAnswer(folder, ['remote', 'get-url', 'origin']));
  if (!address) throw failure('no-remote', 'The hub has no remote called origin.', `Add one in ${folder}, or drop --push.`);
  const attempt = (): Promise<string> =>
    network.git({ cwd: folder, url: address, args: ['push', '--progress', 'origin', 'HEAD'] });
  try {
    await attempt();
  } catch (error) {
    if (!url)
      throw failure(
        'hub-push',
        `The hub was not pushed: ${errorInfo(error).message}`,
        `Pull in ${folder}, and run the command again.`,
      );
    // Someone may have pushed while the model was answering.
    await catchUp(folder, url, network);
    await attempt();
  }
}

/** Writes the index, commits, and pushes if asked. `descriptions` is by file. */
export async function publishHub(
  root: string,
  hub: Hub,
  writer: NotesWriter,
  descriptions: ReadonlyMap<string, string>,
  pushWith?: Network,
): Promise<HubResult> {
  const result: HubResult = { folder: relativePath(root, hub.folder), pushed: false };
  const pages = listIfExists(hub.folder).flatMap(({ name }) => (isOurs(hub.folder, name) ? name : []));
  if (pages.length === 0) return result;
  const lines = pages.sort(compareText).map((file) => {
    const description = markdownText(descriptions.get(file) ?? '', 200);
    return `- ${markdownLink(file.slice(0, -ARCHITECTURE_ENDING.length), file)}${description && `: ${description}`}`;
  });
  try {
    hubState.write(root, { folder: result.folder });
    await writer.edit(INDEX, (text) =>
      writeBlock(text ?? '# Architecture notes\n', INDEX, 'architecture-index', lines.join('\n')),
    );
    result.commit = await commitPages(hub.folder);
    if (pushWith) await push(hub, pushWith);
    return { ...result, pushed: !!pushWith };
  } catch (error) {
    return { ...result, error: errorInfo(error) };
  }
}
