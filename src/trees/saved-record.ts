// What `tree save` tells other machines: a commit holding tree.json, under a ref of the workspace repo that is no branch.
import type { Origin } from '../across/git/move.js';
import { commitOf } from '../across/git/start-point.js';
import { FETCH } from '../clones/target.js';
import { formatJson, parseJson } from '../files/json.js';
import type { Network } from '../git/network.js';
import { git, gitAnswer } from '../git/run.js';
import { refProblem } from '../git/url.js';
import { isRecord } from '../support/collections.js';
import { failure, usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import type { TreeRecord } from '../workspace/tree-record.js';
import { repoMembers } from './find.js';

const SAVED_FORMAT = 1;
const FILE = 'tree.json';
const PREFIX = 'refs/metarepo/trees/';

export const savedRef = (name: string): string => PREFIX + name;

export interface SavedTree {
  branch: string;
  repos: { path: string; from: string }[];
}

export async function findOrigin(root: string): Promise<Origin | undefined> {
  const remotes = (await git(root, ['remote'])).split('\n').filter(Boolean);
  const remote = remotes.includes('origin') ? 'origin' : remotes[0];
  return remote ? { cwd: root, remote, url: await git(root, ['remote', 'get-url', '--', remote]) } : undefined;
}

export async function requireOrigin(root: string): Promise<Origin> {
  const origin = await findOrigin(root);
  if (origin) return origin;
  throw failure(
    'no-remote',
    'The workspace repo has no remote, and trees are shared through it.',
    'Run `git remote add origin <url>`.',
  );
}

/** The commit of each saved tree's record, by name. */
export async function listSaved(network: Network, origin: Origin): Promise<Map<string, string>> {
  const listing = await network.git({ ...origin, args: ['ls-remote', '--', origin.remote, `${PREFIX}*`] });
  return new Map([...listing.matchAll(/^(\w+)\t(\S+)$/gm)].map(([, id = '', ref = '']) => [ref.slice(PREFIX.length), id]));
}

export function requireSaved(saved: ReadonlyMap<string, string>, name: string): void {
  if (saved.has(name)) return;
  const hint = saved.size > 0 ? suggest(name, saved.keys()) : 'Run `yarn metarepo tree save` on the machine that has it.';
  throw usageError('unknown-tree', `The workspace's remote has no saved tree "${name}".`, hint);
}

export async function readSaved(root: string, name: string): Promise<SavedTree | undefined> {
  const text = await gitAnswer(root, ['cat-file', 'blob', `${savedRef(name)}:${FILE}`]);
  if (text === undefined) return undefined;
  const where = `The saved record of the tree ${name}`;
  const saved = parseJson(text, where);
  assertKnownFormat(saved, where, SAVED_FORMAT);
  const isRef = (value: unknown): boolean => typeof value === 'string' && !refProblem(value);
  const isRepo = (repo: unknown): boolean => isRecord(repo) && typeof repo.path === 'string' && isRef(repo.from);
  if (isRecord(saved) && isRef(saved.branch) && Array.isArray(saved.repos) && saved.repos.every(isRepo))
    return saved as unknown as SavedTree;
  throw failure('damaged-tree', `${where} is damaged.`, 'Save the tree again under another name.');
}

export async function fetchSaved(network: Network, origin: Origin, name: string): Promise<SavedTree> {
  const { remote, cwd } = origin;
  await network.git({ ...origin, args: [...FETCH, '--', remote, `+${savedRef(name)}:${savedRef(name)}`] });
  const saved = await readSaved(cwd, name);
  if (saved) return saved;
  throw failure('damaged-tree', `The saved tree ${name} has no ${FILE}.`, 'Save the tree again under another name.');
}

/** The commit to push. It follows the last record seen here, so the remote refuses it if someone has saved since. */
export async function commitRecord(tree: TreeRecord): Promise<string> {
  const { workspace, name, branch } = tree;
  const repos = repoMembers(tree).map(({ path, from }) => ({ path, from }));
  const input = formatJson({ formatVersion: SAVED_FORMAT, name, branch, repos });
  const blob = await git(workspace, ['hash-object', '-w', '--stdin'], { input });
  const last = await commitOf(workspace, savedRef(name));
  if (last && (await gitAnswer(workspace, ['rev-parse', `${last}:${FILE}`])) === blob) return last;
  const files = await git(workspace, ['mktree'], { input: `100644 blob ${blob}\t${FILE}\n` });
  return git(workspace, ['commit-tree', ...(last ? ['-p', last] : []), '-m', `Save the tree ${name}`, files]);
}
