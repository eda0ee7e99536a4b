import { randomInt } from 'node:crypto';
import path from 'node:path';
import { repoHolding } from '../across/pathspecs.js';
import { relativePath } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { formatFrontmatter } from '../files/frontmatter.js';
import { markdownCode } from '../files/markdown.js';
import { unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { oneLine, slugify } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { recordChange } from '../sync/record-change.js';
import type { Repo } from '../workspace/registry.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { isCloned, openWorkspace, type Workspace } from '../workspace/workspace.js';
import { noteBranches } from './branches.js';
import { addToLog, readItem, SECTIONS, saveItem } from './item.js';
import { ACTIVE_FOLDER, ARCHIVE_FOLDER } from './layout.js';
import { contained } from './markdown.js';
import { markCurrent, type WorkChange, whoAmI } from './open.js';
import { readWholeProtocol } from './protocols/catalogue.js';
import { requirePack } from './protocols/packs.js';
import { enterPhase } from './protocols/phase-change.js';
import { phasesOf } from './protocols/protocol.js';
import { stampFlow } from './protocols/shipped.js';
import { today, WORK_FORMAT } from './state.js';

export interface StartOptions extends ChangeOptions, SelectionFlags {
  title: string;
  ticket?: string;
  overview?: string;
  /** Without one, the item is only a tracking document. */
  protocol?: string;
  pack?: string[];
  /** Folders to confine the work to. */
  scope?: string[];
  /** Make a tree of the repos, and keep the item in it. */
  tree?: boolean;
}

export interface StartResult extends WorkChange {
  folder: string;
  protocol: string | null;
  phase: string | null;
  /** The documents that the first phase asks for. */
  outputs: string[];
  /** Where `path` and `folder` are from, when the item has a tree. */
  tree?: { name: string; path: string; branch: string };
  focus?: string[];
}

const README = `# Active work

One tracking document for each piece of work that spans days or repos, with a folder for what supports it.
Edit them freely, and commit them. \`yarn metarepo work list\` lists them, and \`work resume <id>\` says where one stands.
`;

/** Has no vowels, so it spells nothing. */
const ALPHABET = '23456789bcdfghjkmnpqrstvwxz';

/** The random ending keeps two people on two branches apart, even with one title. */
function newId({ title, ticket = '' }: StartOptions): string {
  const key = slugify(ticket.replace(/\/+$/, '').split('/').at(-1) ?? '').slice(0, 20);
  const words = slugify(title)
    .replace(/^(.{0,32})(-.*|$)/, '$1')
    .slice(0, 32);
  const ending = Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return slugify(`${`${words}-`.startsWith(`${key}-`) ? '' : key}-${words || 'work'}-${ending}`);
}

function resolveScope(
  workspace: Workspace,
  draft: Draft,
  { cwd = '', scope = [] }: StartOptions,
): [folder: string, repo: Repo][] {
  return scope.map((written) => {
    const folder = [path.resolve(cwd, written), path.resolve(workspace.root, written)]
      .map((absolute) => relativePath(workspace.root, absolute))
      .find((candidate) => !candidate.startsWith('..') && draft.exists(candidate));
    const repo = folder && repoHolding(workspace, folder);
    if (folder && repo) return [folder, repo];
    throw usageError(
      'unknown-scope',
      `--scope ${written} is not a folder in a cloned repo.`,
      'Give a path such as backend/api/src.',
    );
  });
}

function documentFor({ title, ticket, overview = '' }: StartOptions, repos: readonly Repo[]): string {
  const listed = repos.map((repo) => `- ${markdownCode(repo.path)}`).join('\n');
  const parts = [
    `# ${oneLine(title).replaceAll('<', '\\<')}`,
    `## ${SECTIONS.overview}`,
    contained(overview) || '<!-- What this is for, and how we will know that it is done. -->',
    `## ${SECTIONS.repos}`,
    listed || '<!-- Any repo. To narrow it, list the repos here, one to a line, each after a dash. -->',
    ...[SECTIONS.log, SECTIONS.next, SECTIONS.decisions].map((name) => `## ${name}`),
  ];
  return formatFrontmatter(
    { formatVersion: WORK_FORMAT, ticket: ticket?.trim() || undefined, started: today() },
    `${parts.join('\n\n')}\n`,
  );
}

async function create(options: StartOptions, id: string, chosen: readonly string[], scope: string[]): Promise<StartResult> {
  return recordChange(options, async (draft, workspace) => {
    const taken = [ACTIVE_FOLDER, ARCHIVE_FOLDER].map((folder) => `${folder}/${id}.md`).find((file) => draft.exists(file));
    if (taken) throw usageError('exists', `${taken} exists.`, 'Run the command again, for another id.');
    const me = await whoAmI(workspace.root);
    if (!draft.exists(`${ACTIVE_FOLDER}/README.md`)) draft.writeText(`${ACTIVE_FOLDER}/README.md`, README);
    draft.writeText(
      `${ACTIVE_FOLDER}/${id}.md`,
      documentFor(
        options,
        workspace.repos.filter((repo) => chosen.includes(repo.path)),
      ),
    );
    const item = readItem(draft, id);
    const work = { workspace, draft, item };
    if (options.protocol !== undefined) stampFlow(draft);
    const protocol = options.protocol === undefined ? undefined : readWholeProtocol(draft, options.protocol);
    const packs = unique(options.pack ?? []).map((name) => requirePack(draft, name).name);
    Object.assign(item.state, { protocol: protocol?.name, packs, scope, people: protocol ? [me] : [] });
    addToLog(item, me, protocol ? `Started, following the ${protocol.name} protocol.` : 'Started.');
    const phase = protocol && phasesOf(work, protocol)[0];
    const outputs = phase ? enterPhase(work, phase) : [];
    await noteBranches(work);
    saveItem(draft, item);
    if (!options.dryRun) markCurrent(work);
    return { id, path: item.path, folder: item.folder, protocol: protocol?.name ?? null, phase: phase?.id ?? null, outputs };
  });
}

/** Makes a tracking document and its folder, and enters the first phase of its protocol if it has one. */
export async function startWork(options: StartOptions): Promise<StartResult> {
  if (!options.title.trim()) throw usageError('usage', 'The work has no title.', 'For example: work start "Add gift cards".');
  const workspace = openWorkspace(options);
  const scope = resolveScope(workspace, new Draft(workspace.root), options);
  const selection = selectRepos(workspace, options, { ignoreFocus: scope.length > 0 });
  const isNarrowed = selection.by !== 'default' || !!options.exclude?.length || workspace.repos.length === 1;
  const everything = options.tree && scope.length === 0 ? workspace.repos.filter((repo) => isCloned(workspace, repo)) : [];
  const repos = unique(
    [...(isNarrowed ? selection.repos : everything), ...scope.map(([, repo]) => repo)].map((repo) => repo.path),
  );
  if (repos.length === 0 && (isNarrowed || options.tree))
    throw usageError('empty-selection', 'The selection holds no repo.', 'Select some with --repo, --group or --tag.');
  const [id, folders] = [newId(options), unique(scope.map(([folder]) => folder))];
  // With a tree this is a trial, so that bad input leaves no tree behind.
  const here = await create({ ...options, dryRun: options.dryRun || options.tree }, id, repos, folders);
  if (!options.tree || options.dryRun) return { ...here, focus: selection.focus };
  const { createTree } = await import('../trees/create.js');
  const {
    name,
    path: root,
    branch,
    problems,
  } = await createTree({ root: workspace.root, progress: options.progress, name: id, repo: repos });
  const started = await create({ ...options, root }, id, repos, folders);
  return { ...started, problems: [...problems, ...started.problems], tree: { name, path: root, branch }, focus: selection.focus };
}
