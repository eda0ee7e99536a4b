import { type CloakSides, compareSides, findCloakedFolder, noMap, openSession, type SideChange } from './compare.js';
import type { Replacement } from './keywords.js';
import { listSelected } from './list-files.js';
import { type HistoryItem, openMap } from './map.js';
import { cloakedPaths } from './names.js';

export interface CloakStatusResult {
  source: string;
  dest: string;
  replacements: Replacement[];
  /** How many files the map knows. */
  pulled: number;
  /** Those that changed on either side. */
  files: { path: string; cloakedPath: string; cloaked: SideChange; real: SideChange }[];
  /** New files that the real folder's ignore rules leave out. */
  ignored: string[];
  /** Whether a pull was stopped part of the way. */
  interrupted: boolean;
  history: HistoryItem[];
}

/** What changed in a cloaked folder, and in the real one, since the last pull or push. It writes nothing. */
export async function cloakStatus(options: CloakSides = {}): Promise<CloakStatusResult> {
  const cloaked = findCloakedFolder(options);
  const opened = openMap(cloaked);
  if (!opened) throw noMap(cloaked);
  const { replacements, files: entries, history, pulling } = opened.map;
  const session = openSession(cloaked, opened.map, opened.key, options);
  const { pairs, ignored } = await compareSides(session);
  const files = pairs.map(({ path, cloakedPath, cloakedChange, realChange }) => ({
    path,
    cloakedPath,
    cloaked: cloakedChange,
    real: realChange,
  }));
  const known = new Set([...entries.map(({ path }) => path), ...files.map(({ path }) => path), ...opened.map.leftOut]);
  const appeared = (await listSelected(opened.map, session.real, cloaked)).filter((file) => !known.has(file));
  const cloakedPathOf = cloakedPaths(appeared, appeared.length > 0 ? entries : [], session.cloaker);
  for (const path of appeared) files.push({ path, cloakedPath: cloakedPathOf(path), cloaked: 'unchanged', real: 'added' });
  return {
    source: cloaked,
    dest: session.real,
    replacements,
    pulled: entries.length,
    files,
    ignored,
    interrupted: !!pulling,
    history,
  };
}
