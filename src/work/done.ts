import fs from 'node:fs';
import path from 'node:path';
import { readRepoStatus } from '../clones/status.js';
import type { Draft } from '../files/draft.js';
import { tryGit } from '../git/run.js';
import { unique } from '../support/collections.js';
import { failure, unlessBroken } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { plural } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { exclusively } from '../workspace/exclusive.js';
import { LAYOUT } from '../workspace/layout.js';
import { readLock } from '../workspace/lock-file.js';
import { requireRoot } from '../workspace/root.js';
import { currentTree } from '../workspace/tree-record.js';
import { abandonAmending } from './ingest.js';
import { assertMerged, namedRepos, SECTIONS, saveItem } from './item.js';
import { openSteps, requireReason } from './journal.js';
import { ACTIVE_FOLDER, ARCHIVE_FOLDER } from './layout.js';
import { type Move, moved, withLinksMoved } from './links.js';
import { appendToSection, contained, findSection, itemsOf, listItem } from './markdown.js';
import { assertActive, changeWork, type ItemOptions, openWork, sameItem, type Work, type WorkChange } from './open.js';
import { advanceWork } from './protocols/advance.js';
import { phasesOf, stepOf } from './protocols/protocol.js';
import { now, openPhase, type PhaseRecord, today } from './state.js';

export interface DoneOptions extends ItemOptions, ChangeOptions {
  summary?: string;
  /** Archive it although its protocol is not finished. Needs `reason`. */
  abandon?: boolean;
  reason?: string;
}

export interface DoneResult extends WorkChange {
  outcome: 'done' | 'abandoned';
  summary: string[];
  /** Pages outside the item whose links to it were changed. */
  relinked: string[];
  /** The name of the tree that it was archived in, if that was made for it. */
  tree?: string;
}

function describePhase({ phase, outcome, approver }: PhaseRecord): string {
  return approver ? `${phase} (approved by ${approver})` : outcome === 'passed' ? phase : `${phase} (${outcome})`;
}

async function summarize({ workspace, item }: Work, ending: string): Promise<string[]> {
  const { protocol, phases, overrides } = item.state;
  const repos = await mapParallel(namedRepos(workspace, item).repos, LOCAL_JOBS, (repo) => readRepoStatus(workspace, repo));
  const count = (section: string, one: string, many?: string): string => plural(itemsOf(item.text, section).length, one, many);
  return [
    `${item.started ? `Started ${item.started}. ` : ''}${ending}`,
    `${count(SECTIONS.log, 'log entry', 'log entries')} and ${count(SECTIONS.decisions, 'decision')}.`,
    ...(protocol ? [`Protocol ${protocol}: ${phases.map(describePhase).join(', ')}.`] : []),
    ...overrides.map(({ step, reason }) => `Overridden at ${step}: ${reason}`),
    ...repos.map(({ path: folder, cloned, branch, commit, changes, ahead, upstream }) => {
      const unsaved = [changes && `${plural(changes, 'file')} not committed`, (ahead || (branch && !upstream)) && 'not pushed'];
      const where = [`${branch ?? 'detached'} at ${commit?.slice(0, 7) ?? 'no commit'}`, ...unsaved.filter(Boolean)].join(', ');
      return `\`${folder}\`: ${cloned ? where : 'not cloned here'}.`;
    }),
    ...openSteps(item).map(({ text }) => `Left open: ${text}`),
  ];
}

async function pagesOf(draft: Draft): Promise<string[]> {
  const listed = await tryGit(draft.root, ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  const generated = readLock(draft).owned.files;
  return unique([...listed.stdout.split('\0'), ...draft.filesBelow(ACTIVE_FOLDER)]).filter(
    (file) =>
      /\.(md|mdx|markdown)$/i.test(file) &&
      !generated[file] &&
      !file.startsWith(`${LAYOUT.runtime}/`) &&
      draft.kind(file) === 'file',
  );
}

async function relink(draft: Draft, move: Move): Promise<string[]> {
  return (await pagesOf(draft)).filter((file) => {
    // A page in an unknown encoding is left, or moved, byte for byte.
    const text = unlessBroken(() => draft.readText(file)) ?? '';
    const relinked = withLinksMoved(text, file, move);
    return relinked !== text && draft.writeText(file, relinked) && moved(file, move) === file;
  });
}

/** A plan moves plain files only. */
function assertMovable({ draft, item }: Work): void {
  const hint = 'Move it out of that folder, or delete it, and run this again.';
  for (const file of draft.filesBelow(item.folder)) {
    const repo = /^(.*?)\/\.git(\/|$)/.exec(file)?.[1];
    if (repo) throw failure('holds-repo', `${repo} is a git repo, which cannot be archived.`, hint);
    if (draft.kind(file) === 'link') throw failure('symlink', `${file} is a symbolic link, which cannot be archived.`, hint);
  }
}

function moveFiles({ draft, item }: Work, move: Move): void {
  for (const file of [item.path, ...draft.filesBelow(item.folder)]) {
    const target = move.to + file.slice(move.from.length);
    if (draft.exists(target))
      throw failure('path-taken', `${target} exists.`, 'Move it away, or rename this item and its folder.');
    const mode = fs.statSync(path.join(draft.root, file), { throwIfNoEntry: false })?.mode ?? 0;
    draft.writeBytes(target, draft.readBytes(file) ?? Buffer.alloc(0), { executable: (mode & 0o100) !== 0 });
    draft.delete(file);
  }
}

/** A last phase whose gate stops nobody needs no command of its own. */
function endsByItself(work: Work): boolean {
  if (!openPhase(work.item.state)) return false;
  const { protocol, phase } = stepOf(work);
  return phasesOf(work, protocol).at(-1) === phase && (phase.gate === 'none' || phase.gate === 'auto');
}

/** Writes a summary into the document, and moves the item to the archive with every link to and from it intact. */
export async function finishWork(options: DoneOptions = {}): Promise<DoneResult> {
  const reason = options.abandon ? requireReason(options.reason, 'Abandoning work') : undefined;
  // Taking the lock completes a move that was killed, which would otherwise look finished with files left behind.
  if (!options.dryRun) await exclusively(requireRoot(options), options, async () => {});
  const opened = openWork(options);
  assertActive(opened.item);
  assertMerged(opened.item);
  assertMovable(opened);
  const isEnding = !reason && endsByItself(opened);
  const advanced = isEnding ? await advanceWork(sameItem(options, opened)) : undefined;
  return changeWork(sameItem(options, opened), async (work, me) => {
    const { draft, item } = work;
    const open = openPhase(item.state);
    if (open && !reason && !(isEnding && options.dryRun)) {
      const hint = `See what is left with \`yarn metarepo work resume ${item.id}\`, or give it up with --abandon --reason "<why>".`;
      throw failure('unfinished', `${item.id} is still in the ${open.phase} phase of ${item.state.protocol}.`, hint);
    }
    if (open && reason) abandonAmending(work);
    if (open) Object.assign(open, { ended: now(), outcome: reason ? 'abandoned' : 'passed', by: me, reason });
    const unmet = advanced?.checks
      .filter(({ status }) => status === 'FAIL')
      .map(({ id }) => `The last gate reported a failure: ${id}.`);
    const ending = reason ? `Abandoned ${today()} by ${me}: ${reason}` : `Done ${today()} by ${me}.`;
    const summary = [...(await summarize(work, ending)), ...(unmet ?? [])];
    const first = findSection(item.text, SECTIONS.overview);
    if (first && !findSection(item.text, SECTIONS.summary))
      item.text = item.text.split('\n').toSpliced(first.from, 0, `## ${SECTIONS.summary}`, '').join('\n');
    const written = [contained(options.summary ?? ''), summary.map(listItem).join('\n')].filter(Boolean).join('\n\n');
    item.text = appendToSection(item.text, SECTIONS.summary, written);
    saveItem(draft, item);

    const move = { from: item.folder, to: `${ARCHIVE_FOLDER}/${item.id}` };
    const relinked = await relink(draft, move);
    moveFiles(work, move);
    const readme = `${ARCHIVE_FOLDER}/README.md`;
    if (!draft.exists(readme))
      draft.writeText(readme, '# Archive\n\nWork that is done. `yarn metarepo work list --archived` lists it.\n');
    Object.assign(item, { archived: true, path: `${move.to}.md` });
    const tree = currentTree(draft.root)?.name === item.id ? item.id : undefined;
    return { outcome: reason ? 'abandoned' : 'done', summary, relinked, tree } as const;
  });
}
