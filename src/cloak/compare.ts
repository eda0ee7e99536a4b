// What changed on each side since the last pull or push.
import path from 'node:path';
import { isInside, lstatIfExists, withLinksResolved } from '../files/disk.js';
import { ancestorsOf, pathProblem } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import { mergeSettings, readRedactionSettings } from '../redaction/settings.js';
import { usageError } from '../support/errors.js';
import { compareText } from '../support/words.js';
import { findRoot, findUp, type WorkspaceOptions } from '../workspace/root.js';
import { Cloaker } from './cloaker.js';
import { type Found, fileReader } from './folder.js';
import { ignoredAmong, listCloakedFiles } from './list-files.js';
import { type CloakMap, MAP_FILE, type MapEntry, placeholderKey } from './map.js';
import { realPaths } from './names.js';
import { Restorer } from './restore.js';

export interface CloakSides extends WorkspaceOptions {
  /** The cloaked folder. Default: the one around `cwd`. */
  source?: string;
  /** The real folder. Default: the one that was pulled from. */
  dest?: string;
}

/** A cloaked folder, opened, and the real folder that it is compared with. */
export interface Session {
  cloaked: string;
  real: string;
  map: CloakMap;
  cloaker: Cloaker;
  restorer: Restorer;
}

export type SideChange = 'unchanged' | 'added' | 'modified' | 'deleted';

/** A file that differs on at least one side. */
export interface FilePair {
  path: string;
  cloakedPath: string;
  entry?: MapEntry;
  cloaked: Found;
  real: Found;
  cloakedChange: SideChange;
  realChange: SideChange;
  /** Why it may not be written. */
  refusal?: string;
}

export function findCloakedFolder({ cwd = process.cwd(), source }: CloakSides): string {
  const folder = source === undefined ? findUp(cwd, MAP_FILE) : source;
  if (!folder) throw usageError('usage', 'This is not a cloaked folder.', 'Give it as --source.');
  const cloaked = withLinksResolved(path.resolve(cwd, folder));
  if (!lstatIfExists(cloaked)?.isDirectory()) throw usageError('no-source', `${cloaked} is not a folder.`, 'Check --source.');
  return cloaked;
}

export function noMap(cloaked: string): Error {
  const hint =
    'Here --source is the cloaked folder. If its map was lost, give `cloak push` --dest and the --replace pairs again.';
  return usageError('no-map', `${cloaked} has no ${MAP_FILE}.`, hint);
}

function checkRealFolder(cloaked: string, real: string): string {
  if (!lstatIfExists(real)?.isDirectory())
    throw usageError('no-dest', `${real} is not a folder.`, 'Give --dest the folder of the real code.');
  if (isInside(cloaked, real))
    throw usageError('usage', 'The real folder cannot lie in the cloaked one.', 'Check --source and --dest.');
  return real;
}

export function openSession(cloaked: string, map: CloakMap, key: Uint8Array, { cwd = process.cwd(), dest }: CloakSides): Session {
  const real = checkRealFolder(cloaked, withLinksResolved(path.resolve(cwd, dest ?? map.source)));
  const settings = mergeSettings(map.settings, readRedactionSettings(findRoot({ cwd: real })));
  return { cloaked, real, map, cloaker: new Cloaker({ ...map, settings }, placeholderKey(key)), restorer: new Restorer(map) };
}

function changeOn(found: Found, hash: string | undefined): SideChange {
  const isAbsent = found.kind === 'missing' || found.kind === 'blocked';
  if (hash === undefined) return isAbsent ? 'unchanged' : 'added';
  return isAbsent ? 'deleted' : found.bytes && hashOf(found.bytes) === hash ? 'unchanged' : 'modified';
}

/** The name is checked after it is restored, since a keyword or a secret could spell `.git` or `..`. */
function pathRefusal({ cloaked, real }: Session, file: string): string | undefined {
  if (pathProblem(file) || (process.platform === 'win32' && file.includes(':')))
    return 'its path would leave the real folder or enter .git';
  if (isInside(cloaked, path.join(real, file))) return 'its path leads back into the cloaked folder';
  const isGitFolder = (folder: string): boolean =>
    ['HEAD', 'objects', 'refs'].every((name) => lstatIfExists(path.join(real, folder, name)));
  return ['', ...ancestorsOf(file)].some(isGitFolder) ? "its path enters a repo's own git folder" : undefined;
}

function refusalOf({ cloaked, real }: Pick<FilePair, 'cloaked' | 'real'>): string | undefined {
  if (cloaked.kind === 'symlink') return 'it is a symbolic link in the cloaked folder';
  if (real.kind === 'symlink') return 'a symbolic link is in its way in the real folder';
  if (cloaked.kind === 'too-large' || real.kind === 'too-large') return 'it is too large';
  return real.kind === 'blocked' && cloaked.bytes ? 'a folder or a file is in its way in the real folder' : undefined;
}

/** `ignored` are new files that the real folder's ignore rules leave out. */
export async function compareSides(session: Session): Promise<{ pairs: FilePair[]; ignored: string[] }> {
  const { map, cloaker, restorer } = session;
  const [readCloaked, readReal] = [fileReader(session.cloaked), fileReader(session.real)];
  const pairOf = (cloakedPath: string, file: string | undefined, entry?: MapEntry): FilePair[] => {
    const cloaked = readCloaked(cloakedPath);
    const cloakedChange = changeOn(cloaked, entry?.cloakedHash);
    const unsafe =
      file === undefined
        ? 'its name holds a placeholder that cannot be restored'
        : cloakedChange !== 'unchanged' && pathRefusal(session, file);
    const real: Found = unsafe || !file ? { kind: 'missing' } : readReal(file);
    const realChange = unsafe ? 'unchanged' : changeOn(real, entry?.realHash);
    if (cloakedChange === 'unchanged' && realChange === 'unchanged') return [];
    const refusal = unsafe || refusalOf({ cloaked, real });
    return [{ path: file ?? cloakedPath, cloakedPath, entry, cloaked, real, cloakedChange, realChange, refusal }];
  };
  const known = new Set(map.files.map(({ cloakedPath }) => cloakedPath));
  const realPathOf = realPaths(session.real, map.files, cloaker, restorer);
  const added = (await listCloakedFiles(session.cloaked)).flatMap((file) =>
    known.has(file) ? [] : pairOf(file, realPathOf(file)),
  );
  const ignored = await ignoredAmong(
    session.real,
    added.filter(({ refusal }) => !refusal).map((pair) => pair.path),
  );
  const pairs = [
    ...map.files.flatMap((entry) => pairOf(entry.cloakedPath, entry.path, entry)),
    ...added.filter((pair) => !ignored.has(pair.path)),
  ];
  return { pairs: pairs.sort((a, b) => compareText(a.path, b.path)), ignored: [...ignored].sort() };
}
