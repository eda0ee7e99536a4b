import { type CloakSides, compareSides, findCloakedFolder, noMap, openSession, type SideChange } from './compare.js';
import type { Replacement } from './keywords.js';
import { type HistoryItem, openMap } from './map.js';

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
