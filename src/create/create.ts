import fs from 'node:fs';
import path from 'node:path';
import { connectorGenerator } from '../../generators/connector.js';
import { type RepoAnswers, repoGenerator } from '../../generators/repo.js';
import { workspaceGenerator } from '../../generators/workspace.js';
import { stampCi } from '../ci/add-ci.js';
import type { RepoResult } from '../clones/outcome.js';
import { type SetupResult, setup } from '../clones/setup.js';
import { type NetworkFlags, visitClones } from '../clones/visit.js';
import { CONNECTOR_IDS, isShipped } from '../connectors/catalog.js';
import { lstatIfExists } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import type { Plan, PlanResult } from '../files/plan.js';
import { runGenerator } from '../generate/run.js';
import { commitFirst, initRepository } from '../git/first-commit.js';
import { isCheckout } from '../git/git-dir.js';
import { gitAnswer } from '../git/run.js';
import { urlFromRoot } from '../manage/add-repo.js';
import { recordStacks } from '../stacks/record.js';
import { unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import { oneLine, suggest } from '../support/words.js';
import { changeWorkspace, reportPlan, syncDraft } from '../sync/change-workspace.js';
import { ignoredAmong } from '../sync/ignored-files.js';
import { fetchTemplate, type Template } from '../templates/read.js';
import { recordTemplate } from '../templates/record.js';
import { warnOfOwnScripts } from '../upgrade/adopt.js';
import { mergeShipped } from '../upgrade/merge-shipped.js';
import { renderAsset } from '../workspace/assets.js';
import { DEFAULT_TOOLS, setSetting } from '../workspace/config.js';
import { applyToWorkspace, exclusively } from '../workspace/exclusive.js';
import { LAYOUT } from '../workspace/layout.js';
import { LocalState } from '../workspace/local-state.js';
import { readLock, writeLock } from '../workspace/lock-file.js';
import { findUp } from '../workspace/root.js';
import { fromPackage, installRuntime } from '../workspace/runtime.js';
import { openWorkspace } from '../workspace/workspace.js';
import { startRegistryFrom } from './starting-registry.js';

export interface CreateOptions extends NetworkFlags {
  /** Default: the current folder. */
  dir?: string;
  cwd?: string;
  /** Default: the folder's name. */
  name?: string;
  description?: string;
  tools?: string[];
  /** A registry, or another tool's manifest, to start from. */
  from?: string;
  repos?: RepoAnswers[];
  /** An organisation's own template, as a folder or a git URL, to lay over ours. */
  template?: string;
  /** `github` or `gitlab`, to add the CI job `check`. */
  ci?: string;
  /** Connectors that we ship, such as `jira`. */
  connectors?: string[];
  noSetup?: boolean;
  dryRun?: boolean;
  progress?: Progress;
}

export interface FirstCommit {
  outcome: 'committed' | 'skipped' | 'failed';
  detail?: string;
  hint?: string;
}

export interface CreateResult extends PlanResult, Partial<Pick<SetupResult, 'hooks' | 'orphans'>>, Pick<SetupResult, 'repos'> {
  path: string;
  name: string;
  commit?: FirstCommit;
}

/** Set from before the first file is written until the first commit, so that a killed `create` can be run again. */
const underWay = new LocalState<{ files: string[] }>('creating', { files: [] });

/** The absolute folder for a new workspace. Throws if there cannot be one there. */
export function checkDestination({ dir = '.', cwd = process.cwd() }: Pick<CreateOptions, 'dir' | 'cwd'>): string {
  const root = path.resolve(cwd, dir);
  if (lstatIfExists(root) && !fs.statSync(root).isDirectory())
    throw usageError('not-a-folder', `${root} is a file.`, 'Choose another folder.');
  const existing = findUp(root, LAYOUT.lock);
  if (!existing || (existing === root && underWay.read(root).files.length > 0)) return root;
  if (existing !== root)
    throw usageError('already-a-workspace', `${root} is inside the workspace ${existing}.`, 'Choose a folder outside it.');
  throw usageError(
    'already-a-workspace',
    `${root} is already a workspace.`,
    `Run \`yarn setup\` there to clone its repos, or \`${fromPackage('latest')} upgrade\` to upgrade it.`,
  );
}

/** `add connector` would scaffold a new one for any other name, which here is more likely a slip. */
async function stampConnectors(draft: Draft, names: string[]): Promise<void> {
  const unknown = names.find((name) => !isShipped(name));
  if (unknown) throw usageError('unknown-connector', `We ship no connector "${unknown}".`, suggest(unknown, CONNECTOR_IDS));
  if (names.length > 0) await runGenerator(draft, connectorGenerator, { names });
}

const isLinkStub = (draft: Draft, file: string): boolean => /^(\.\/)?(AGENTS|CLAUDE)\.md$/.test(String(draft.readBytes(file)));

/** A folder's own instructions stay, but agents still need to be told how a workspace works. */
async function extendOwnInstructions(draft: Draft): Promise<void> {
  for (const file of ['AGENTS.md', 'CLAUDE.md'].filter((name) => draft.kind(name) === 'file' && !isLinkStub(draft, name))) {
    const rules = await renderAsset('templates/layers/organisation.md.hbs', { name: 'The workspace' });
    draft.attempt(file, () => draft.writeText(file, `${draft.readText(file)?.trimEnd()}\n\n${rules}`.trimStart()));
  }
}

async function planWorkspace(root: string, name: string, options: CreateOptions, template?: Template): Promise<Plan> {
  const { description = '', tools = [], cwd = process.cwd() } = options;
  const draft = new Draft(root);
  const isResumed = draft.exists(LAYOUT.lock);
  const importManifest = options.from && !isResumed ? await startRegistryFrom(draft, options.from, cwd) : undefined;
  if (!isResumed) {
    warnOfOwnScripts(draft);
    await extendOwnInstructions(draft);
  }
  installRuntime(draft);
  if (template && options.template && !isResumed) {
    writeLock(draft, { ...readLock(draft), answers: { name, description } });
    const after = recordTemplate(draft, urlFromRoot(options.template, cwd, root), template);
    const hadSettings = draft.exists(LAYOUT.config);
    await mergeShipped(draft, { before: new Map(), after });
    if (tools.length > 0 && !hadSettings && draft.exists(LAYOUT.config)) setSetting(draft, ['tools'], unique(tools));
  }
  await runGenerator(draft, workspaceGenerator, { name, description, tools: unique(tools.length > 0 ? tools : DEFAULT_TOOLS) });
  await importManifest?.();
  for (const repo of isResumed ? [] : (options.repos ?? [])) {
    await runGenerator(draft, repoGenerator, { ...repo, url: urlFromRoot(repo.url, cwd, root) });
  }
  await stampConnectors(draft, options.connectors ?? []);
  if (options.ci) stampCi(draft, options.ci);
  await syncDraft(draft);
  return draft.plan();
}

/** Repos given by URL are cloned before the first commit, so that it has their stacks. */
async function cloneFirstRepos(root: string, options: CreateOptions): Promise<RepoResult[]> {
  const urls = (options.repos ?? []).map(({ url }) => urlFromRoot(url, options.cwd ?? process.cwd(), root));
  if (options.noSetup || urls.length === 0) return [];
  const workspace = openWorkspace({ root });
  const given = workspace.repos.filter((repo) => urls.includes(repo.git));
  const results = await visitClones(workspace, given, { ...options, label: 'Cloning' });
  await changeWorkspace({ root }, async (draft) => void (await recordStacks(draft, workspace, given)));
  return results.filter(({ outcome }) => outcome === 'cloned');
}

async function commitWorkspace(root: string, files: string[]): Promise<FirstCommit> {
  if (await gitAnswer(root, ['rev-parse', '--verify', '--quiet', 'HEAD'])) {
    return {
      outcome: 'skipped',
      detail: 'This repo already has commits, so the new files were not committed.',
      hint: 'Review them with `git status`, then commit.',
    };
  }
  const result = await commitFirst(root, files, 'Create the workspace');
  if (result.committed) return { outcome: 'committed' };
  const commit = '`git commit -m "Create the workspace"`';
  return result.missingIdentity
    ? {
        outcome: 'failed',
        detail: 'Git has no identity (name and email) here, so the files are staged but not committed.',
        hint: `Run \`git config --global user.name "Your Name"\` and \`git config --global user.email you@example.com\`, then ${commit}.`,
      }
    : { outcome: 'failed', detail: `The first commit failed: ${result.cause}`, hint: `Put that right, then run ${commit}.` };
}

/** Stamps a workspace, makes its git repo and first commit, and runs setup. It overwrites nothing. */
export async function create(options: CreateOptions = {}): Promise<CreateResult> {
  const root = checkDestination(options);
  const name = oneLine(options.name ?? '') || path.basename(root);
  const template =
    options.template === undefined ? undefined : await fetchTemplate(options.template, options.cwd ?? process.cwd());
  // Planning first means that bad input leaves not even a folder behind.
  const preview = await planWorkspace(root, name, options, template);
  if (options.dryRun) return { path: root, name, repos: [], ...reportPlan(preview, true) };

  return exclusively(root, options, async () => {
    checkDestination(options);
    if (!isCheckout(root)) await initRepository(root);
    const plan = await planWorkspace(root, name, options, template);
    const written = plan.changes.filter((change) => change.after && !change.local).map((change) => change.path);
    const files = unique([...underWay.read(root).files, ...written, LAYOUT.registry]);
    underWay.write(root, { files });
    applyToWorkspace(root, plan.changes);
    const first = await cloneFirstRepos(root, options);
    const commit = await commitWorkspace(
      root,
      files.filter((file) => fs.existsSync(path.join(root, file))),
    );
    underWay.write(root, { files: [] });
    for (const {
      code,
      message,
      hint,
      files: [path = ''],
    } of commit.outcome === 'skipped' ? await ignoredAmong(root, files) : [])
      plan.problems.push({ level: 'warning', path, code, message, hint });
    const { jobs, timeout, progress } = options;
    const cloned = options.noSetup ? undefined : await setup({ root, jobs, timeout, progress });
    const repos = (cloned?.repos ?? []).map((repo) => first.find((early) => early.path === repo.path) ?? repo);
    return { path: root, name, commit, repos, hooks: cloned?.hooks, orphans: cloned?.orphans, ...reportPlan(plan, false) };
  });
}
