import fs from 'node:fs';
import path from 'node:path';
import { parseJson, valueAt } from '../../files/json.js';
import { ancestorsOf, joinPath } from '../../files/paths.js';
import { ignoreRules } from '../../git/ignored.js';
import { gitAnswer } from '../../git/run.js';
import { groupBy } from '../../support/collections.js';
import { unlessBroken } from '../../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../../support/parallel.js';
import type { Repo } from '../../workspace/registry.js';
import { isCloned, type Workspace } from '../../workspace/workspace.js';
import { readPage } from '../read-page.js';
import type { ScriptUse } from './script-uses.js';

/** `base/written` from the root. Undefined when that leaves the workspace. */
export function resolveIn(base: string, written: string): string | undefined {
  const joined = path.posix.join(base || '.', written).replace(/\/$/, '');
  return joined === '..' || joined.startsWith('../') ? undefined : joined === '.' ? '' : joined;
}

/** Answers what exists in a workspace and its clones. Paths are from the root. */
export class Places {
  readonly root: string;
  readonly cloned: Set<Repo>;
  readonly allCloned: boolean;
  private readonly byPath: Map<string, Repo>;
  private readonly byName: Map<string, Repo[]>;
  private readonly registered: Set<string>;
  private readonly manifests = new Map<string, string | undefined>();

  constructor(workspace: Workspace) {
    const { root, repos } = workspace;
    this.root = root;
    this.cloned = new Set(repos.filter((repo) => isCloned(workspace, repo)));
    this.allCloned = this.cloned.size === repos.length;
    this.byPath = new Map(repos.map((repo) => [repo.path, repo]));
    this.byName = groupBy(repos, (repo) => repo.name);
    this.registered = new Set(repos.flatMap((repo) => [...ancestorsOf(repo.path), repo.path]));
  }

  repoOf(file: string): Repo | undefined {
    return this.byPath.get([...ancestorsOf(file), file].findLast((folder) => this.byPath.has(folder)) ?? '');
  }

  reposNamed(name: string): Repo[] {
    return this.byName.get(name) ?? [];
  }

  /** A registered folder counts as there, cloned or not. */
  has(file: string): boolean {
    return this.registered.has(file) || fs.existsSync(path.join(this.root, file));
  }

  isUnseen(file: string): boolean {
    const repo = this.repoOf(file);
    return !!repo && !this.cloned.has(repo);
  }

  /** Those of `files` that git ignores, such as build output, which need not be there. */
  async ignoredAmong(files: readonly string[]): Promise<Set<string>> {
    const byCheckout = [...groupBy(files, (file) => this.repoOf(file)?.path ?? '')];
    const found = await mapParallel(byCheckout, LOCAL_JOBS, async ([checkout, inside]) => {
      const asked = inside.map((file) => file.slice(checkout ? checkout.length + 1 : 0)).flatMap((file) => [file, `${file}/`]);
      const rules = await ignoreRules(path.join(this.root, checkout), asked);
      // The root's excludes still list a clone that has left the registry.
      return [...rules].flatMap(([file, { source }]) =>
        source.endsWith('info/exclude') ? [] : joinPath(checkout, file.replace(/\/$/, '')),
      );
    });
    return new Set(found.flat());
  }

  /** The files and folders that the workspace's own repo once tracked and then lost. */
  async removedPaths(): Promise<Set<string>> {
    const deleted = ['-z', '--name-only', '--no-renames', '--diff-filter=D'];
    const listings = await Promise.all([
      gitAnswer(this.root, ['log', '--no-show-signature', '--format=', ...deleted]),
      gitAnswer(this.root, ['diff', ...deleted, 'HEAD', '--']),
    ]);
    const files = listings.flatMap((listing) => listing?.split('\0') ?? []).filter(Boolean);
    return new Set(files.flatMap((file) => [...ancestorsOf(file), file]));
  }

  /** Whether `folder` can run it. When its manifest cannot be understood, it gets the benefit of the doubt. */
  canRun(folder: string, { kind, name, maybeBinary }: ScriptUse): boolean {
    if (kind === 'file') return this.has(resolveIn(folder, name) ?? '');
    const names = kind === 'Makefile' ? ['GNUmakefile', 'makefile', kind] : [kind];
    const text = names.map((file) => this.manifest(joinPath(folder, file))).find((found) => found !== undefined);
    if (text === undefined) return false;
    if (kind === 'Makefile') {
      const targets = [...text.matchAll(/^(?!\.PHONY)([^\s#:=][^\n:=]*):(?!=)/gm)].flatMap(([, listed = '']) =>
        listed.split(/\s+/),
      );
      return targets.includes(name) || /^-?include\s/m.test(text) || targets.some((target) => /^%$|^\$/.test(target));
    }
    const manifest = unlessBroken(() => parseJson(text, kind));
    if (manifest === undefined || valueAt(manifest, ['scripts', name]) !== undefined) return true;
    const packages = ['dependencies', 'devDependencies'].flatMap((key) => Object.keys(valueAt(manifest, [key]) ?? {}));
    const isBinary = packages.some((known) => known.includes(name === 'tsc' ? 'typescript' : name));
    return !!maybeBinary && isBinary && !/^(build|test|lint|dev|start)$/.test(name);
  }

  private manifest(file: string): string | undefined {
    if (!this.manifests.has(file)) this.manifests.set(file, readPage(this.root, file));
    return this.manifests.get(file);
  }
}
