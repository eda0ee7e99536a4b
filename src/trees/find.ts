import fs from 'node:fs';
import path from 'node:path';
import { ancestorsOf, nameOf } from '../files/paths.js';
import { groupBy } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { exclusively } from '../workspace/exclusive.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { currentTree, readTreeRecords, type TreeMember, type TreeRecord } from '../workspace/tree-record.js';

export interface TreeOptions extends WorkspaceOptions {
  /** Default: the tree that `cwd` is in. */
  name?: string;
}

export interface Tree {
  name: string;
  /** Absolute. */
  path: string;
  branch: string;
  /** `incomplete`: a command was killed while making it. `missing`: its folder was deleted. */
  state: 'ready' | 'incomplete' | 'missing';
  /** Paths are from the tree's root. */
  repos: { name: string; path: string }[];
}

export const memberFolder = (tree: TreeRecord, member: Pick<TreeMember, 'path'>): string => path.join(tree.path, member.path);
/** The user's own clone, which holds the member's objects and branches. */
export const sourceFolder = (tree: TreeRecord, member: Pick<TreeMember, 'path'>): string =>
  path.join(tree.workspace, member.path);
export const repoMembers = (tree: TreeRecord): TreeMember[] => tree.members.filter((member) => member.path !== '');

/** How results name a member. */
export function identify(member: Pick<TreeMember, 'path'>): { name: string; path: string } {
  return member.path === '' ? { name: 'workspace', path: '.' } : { name: nameOf(member.path), path: member.path };
}

export const labelOf = (member: Pick<TreeMember, 'path'>): string => member.path || 'the workspace repo';

/** Outermost first. The members of one layer do not hold each other. */
export function inLayers(members: readonly TreeMember[]): TreeMember[][] {
  const paths = new Set(members.map((member) => member.path));
  const depth = (member: TreeMember): number =>
    member.path === '' ? -1 : ancestorsOf(member.path).filter((folder) => paths.has(folder)).length;
  return [...groupBy(members, depth)].sort(([a], [b]) => a - b).map(([, layer]) => layer);
}

export function describeTree(tree: TreeRecord): Tree {
  const state = tree.members.some(({ pending }) => pending) ? 'incomplete' : fs.existsSync(tree.path) ? 'ready' : 'missing';
  return { name: tree.name, path: tree.path, branch: tree.branch, state, repos: repoMembers(tree).map(identify) };
}

/** The workspace's own root, also from inside one of its trees. */
export function homeRoot(options: WorkspaceOptions): string {
  const root = requireRoot(options);
  return currentTree(root)?.workspace ?? fs.realpathSync.native(root);
}

export function requireTree(options: TreeOptions): TreeRecord {
  const root = requireRoot(options);
  const trees = readTreeRecords(root);
  const { name } = options;
  const tree = name === undefined ? currentTree(root) : trees.find((known) => known.name === name);
  if (tree) return tree;
  const names = trees.map((known) => known.name);
  const none =
    'There are none here. Make one with `yarn metarepo tree new <name>`, or bring a saved one with `tree open <name>`.';
  if (name === undefined) throw usageError('usage', 'Name a tree.', names[0] ? `Choose from: ${names.join(', ')}.` : none);
  throw usageError('unknown-tree', `There is no tree "${name}".`, names[0] ? suggest(name, names) : none);
}

/** Runs `work` on a tree while no other command changes the workspace or its trees. */
export function withTree<Result>(options: TreeOptions, work: (tree: TreeRecord) => Promise<Result>): Promise<Result> {
  return exclusively(homeRoot(options), options, () => work(requireTree(options)));
}

/** The tree of that name, or without a name the one that `cwd` is in. */
export function findTree(options: TreeOptions = {}): Tree | undefined {
  const root = requireRoot(options);
  const tree = options.name === undefined ? currentTree(root) : readTreeRecords(root).find(({ name }) => name === options.name);
  return tree && describeTree(tree);
}

export function listTrees(options: WorkspaceOptions = {}): { trees: (Tree & { current: boolean })[] } {
  const root = requireRoot(options);
  const current = currentTree(root)?.name;
  return { trees: readTreeRecords(root).map((tree) => ({ ...describeTree(tree), current: tree.name === current })) };
}
