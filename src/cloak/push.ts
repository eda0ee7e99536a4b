import fs from 'node:fs';
import path from 'node:path';
import { writeFileAtomic } from '../files/disk.js';
import { globMatcher } from '../files/globs.js';
import type { Problem } from '../files/plan.js';
import { unique } from '../support/collections.js';
import { failure, MetarepoError, usageError } from '../support/errors.js';
import { someOf } from '../support/words.js';
import { type CloakSides, compareSides, findCloakedFolder, noMap, openSession, type Session } from './compare.js';
import { applyToReal, changeOf, privateFolderOf, saveMap, withCloakLock } from './folder.js';
import { addReplacements } from './keywords.js';
import { firstPullTime, openMap, UNREADABLE_MAP } from './map.js';
import { type PushOutcome, type PushStep, planPush } from './plan-push.js';
import { rebuildSession } from './recover.js';
import { maskedDiff } from './show-diff.js';

export interface CloakPushOptions extends CloakSides {
  /** Only these files, by their real or cloaked paths. */
  globs?: string[];
  /** The pairs of the pull, for when the key or the map is lost. So are `rules`. */
  replace?: string[];
  rules?: string;
  /** In a conflict, take the cloaked file. The real one is backed up. */
  force?: boolean;
  /** Write both sides of a conflict into the real file. */
  conflictMarkers?: boolean;
  dryRun?: boolean;
  /** Sees the diffs, and says what may be written. Without it, nothing is. */
  confirm?(files: PushedFile[], dest: string): Approval | Promise<Approval>;
}

export interface Approval {
  edits: boolean;
  deletions: boolean;
}

export interface PushedFile {
  path: string;
  cloakedPath: string;
  /** Unless `applied`, what would happen. */
  outcome: PushOutcome;
  detail?: string;
  /** Of the real file, with secrets hidden. */
  diff?: string;
}

export interface CloakPushResult {
  source: string;
  dest: string;
  dryRun: boolean;
  /** False in a dry run, and when there was something to write and nobody to confirm it. */
  applied: boolean;
  files: PushedFile[];
  /** New files that the real folder's ignore rules leave out. */
  ignored: string[];
  /** The folder with copies of the real files that were deleted or overruled. */
  backup?: string;
  problems: Problem[];
}

const writes = ({ after, outcome }: PushStep): boolean => !!after || outcome === 'deleted';

/** There is no `key` when the map had to be rebuilt. */
async function open(cloaked: string, options: CloakPushOptions): Promise<{ session: Session; key?: Buffer }> {
  const { replace = [] } = options;
  let opened: ReturnType<typeof openMap>;
  try {
    opened = openMap(cloaked);
  } catch (error) {
    if (replace.length === 0 || !(error instanceof MetarepoError && UNREADABLE_MAP.includes(error.code))) throw error;
  }
  if (!opened && replace.length === 0) throw noMap(cloaked);
  if (!opened) return { session: await rebuildSession(cloaked, options) };
  const { map, key } = opened;
  if (addReplacements(map.replacements, replace).length > map.replacements.length)
    throw usageError('usage', 'The map can be read, and it has no such replacement.', 'Drop --replace. `cloak pull` adds one.');
  if (map.pulling && !options.force)
    throw failure(
      'pull-interrupted',
      `The last pull into ${cloaked} did not finish.`,
      'Run `metarepo cloak pull --dest <cloaked>` first.',
    );
  return { session: openSession(cloaked, map, key, options), key };
}

function warningsOf({ pair, restored }: PushStep, { map }: Session): Problem[] {
  if (!restored) return [];
  const warning = (code: string, message: string, hint: string): Problem => ({
    level: 'warning',
    path: pair.path,
    code,
    message,
    hint,
  });
  const base = pair.entry?.base;
  const remaining = new Set(restored.swaps.map(({ real }) => real));
  const dropsSecret = base?.swaps.some(
    ({ start, end, real }) => map.secrets[base.text.slice(start, end)] && !remaining.has(real),
  );
  const lines = someOf(unique(restored.guessed).map(String));
  return [
    lines !== '' &&
      warning(
        'ambiguous-word',
        `${pair.path}:${lines}: a new word could be the replacement, or just itself.`,
        'Check that it came back as you meant.',
      ),
    !!dropsSecret &&
      warning('secret-removed', `${pair.path}: the edit removes a value that was hidden.`, 'Check that it was meant to go.'),
  ].filter((problem) => problem !== false);
}

function backUp({ cloaked }: Session, steps: readonly PushStep[]): string | undefined {
  const folder = path.join(privateFolderOf(cloaked), 'backups', new Date().toISOString().replaceAll(':', '-'));
  const lost = steps.filter(({ destroys }) => destroys);
  for (const { pair } of lost)
    if (pair.real.kind === 'file') writeFileAtomic(path.join(folder, pair.path), pair.real.bytes, pair.real.mode);
  return lost.length > 0 ? folder : undefined;
}

/** What was pushed is the base of the next push. A push to a second copy of the real code changes no base. */
function remember({ cloaked, real, map }: Session, steps: readonly PushStep[], key: Buffer): void {
  const done = steps.filter((step) => writes(step) || step.outcome === 'unchanged');
  if (done.length === 0 || (real !== map.source && fs.existsSync(map.source))) return;
  const entries = new Map(map.files.map((entry) => [entry.path, entry]));
  for (const { pair, entry } of done) {
    if (entry) entries.set(pair.path, entry);
    else entries.delete(pair.path);
  }
  map.history.push({ at: new Date().toISOString(), action: 'push', files: done.map(({ pair }) => pair.path), replacements: [] });
  saveMap(cloaked, { ...map, source: real, files: [...entries.values()] }, key);
}

async function push(cloaked: string, options: CloakPushOptions): Promise<CloakPushResult> {
  const { dryRun = false, force = false, conflictMarkers = false, globs = [] } = options;
  const { session, key } = await open(cloaked, options);
  const { pairs, ignored } = await compareSides(session);
  const withoutMap = key ? undefined : { since: firstPullTime(cloaked) ?? 0 };
  const planned = planPush(session, pairs, { force, conflictMarkers, withoutMap });
  const matching = (glob: string): PushStep[] => {
    const matches = globMatcher([glob]);
    const found = planned.filter(({ pair }) => matches(pair.path) || matches(pair.cloakedPath));
    if (found.length === 0)
      throw usageError('no-match', `"${glob}" matches no changed file.`, '`metarepo cloak status` lists them.');
    return found;
  };
  let steps = globs.length > 0 ? unique(globs.flatMap(matching)) : planned;
  // An edit can move a secret, or rename its key, and then the diff and the next pull would show it.
  for (const { pair, restored } of steps)
    if (restored) session.cloaker.hideEverywhere(session.cloaker.exposedIn(pair.path, restored));
  const diffs = new Map(
    steps.filter(writes).map(({ pair, after }) => [pair, maskedDiff(session.cloaker, pair.path, pair.real.bytes, after)]),
  );
  const filesOf = (all: readonly PushStep[]): PushedFile[] =>
    all
      .filter(({ outcome }) => key || outcome !== 'unchanged')
      .map(({ pair, outcome, detail }) => ({
        path: pair.path,
        cloakedPath: pair.cloakedPath,
        outcome,
        detail,
        diff: diffs.get(pair),
      }));
  const problems = steps.flatMap((step) => warningsOf(step, session));
  const result = { source: cloaked, dest: session.real, dryRun, applied: false, files: filesOf(steps), ignored, problems };
  if (dryRun || (diffs.size > 0 && !options.confirm)) return result;

  const approval = diffs.size > 0 ? await options.confirm?.(result.files, session.real) : { edits: true, deletions: true };
  if (!approval?.edits) throw failure('cancelled', 'Cancelled.', 'Nothing was changed.');
  if (!approval.deletions)
    steps = steps.map((step) =>
      step.outcome === 'deleted' ? { pair: step.pair, outcome: 'kept', detail: 'its deletion was not confirmed' } : step,
    );
  const backup = backUp(session, steps);
  const changes = steps
    .filter(writes)
    .map(({ pair: { path: file, real, cloaked: edited }, after }) =>
      changeOf(file, real.bytes, after, edited.kind === 'file' ? edited.mode : 0),
    );
  await applyToReal(cloaked, session.real, changes);
  if (key) remember(session, steps, key);
  return { ...result, applied: true, files: filesOf(steps), backup };
}

/** Brings the edits in a cloaked folder back to the real one, under their real names. */
export async function cloakPush(options: CloakPushOptions = {}): Promise<CloakPushResult> {
  if (options.force && options.conflictMarkers)
    throw usageError('usage', '--force cannot be combined with --conflict-markers.', 'Choose one.');
  const cloaked = findCloakedFolder(options);
  return options.dryRun ? push(cloaked, options) : withCloakLock(cloaked, options.progress, () => push(cloaked, options));
}
