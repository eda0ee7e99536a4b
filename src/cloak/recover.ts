// Pushing without the map: the real files, cloaked again with the same keywords, stand in for what was pulled.
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { withLinksResolved } from '../files/disk.js';
import { PLACEHOLDER } from '../redaction/placeholder.js';
import { readRedactionSettings } from '../redaction/settings.js';
import { groupBy } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { cloakFiles } from './cloak-files.js';
import { type CloakSides, openSession, type Session } from './compare.js';
import { addReplacements } from './keywords.js';
import { listCloakedFiles, listRealFiles } from './list-files.js';
import { newMap } from './map.js';
import { cloakedPaths } from './names.js';

export async function rebuildSession(
  cloaked: string,
  options: CloakSides & { replace?: string[]; rules?: string },
): Promise<Session> {
  const { cwd = process.cwd(), dest, replace = [] } = options;
  if (!dest) throw usageError('usage', 'Without its map, `cloak push` needs --dest.', 'Give it the folder of the real code.');
  const map = {
    ...newMap(withLinksResolved(path.resolve(cwd, dest))),
    replacements: addReplacements([], replace),
    settings: readRedactionSettings(undefined, options.rules, cwd),
  };
  const session = openSession(cloaked, map, randomBytes(32), options);
  const present = new Set(await listCloakedFiles(cloaked));
  const real = await listRealFiles(session.real, cloaked);
  const cloakedPathOf = cloakedPaths(real, [], session.cloaker);
  const pulled = real.filter((file) => present.has(cloakedPathOf(file)));
  for (const { entry } of cloakFiles(session.cloaker, pulled, options.progress).cloaked.values())
    map.files.push({ ...entry, cloakedPath: cloakedPathOf(entry.path) });
  return session;
}

/**
 * The lost key's placeholders mean nothing now. A line that differs from the real one only in them is given the
 * new ones, so it comes back as it is. In a line that was edited they stay, and stop the file from being pushed.
 */
export function adoptPlaceholders(text: string, base: string): string {
  const shapeOf = (line: string): string => line.trim().replace(PLACEHOLDER, '\0');
  const shapes = (lines: string[]) =>
    groupBy(
      lines.filter((line) => shapeOf(line) !== line.trim()),
      shapeOf,
    );
  const lines = text.split(/(?<=[\r\n])/);
  const [ours, theirs] = [shapes(lines), shapes(base.split(/(?<=[\r\n])/))];
  const sure = new Map([...theirs].filter(([shape, { length }]) => ours.get(shape)?.length === length));
  return lines
    .map((line) => line.replace(/\S(?:.*\S)?/, (content) => sure.get(shapeOf(line))?.shift()?.trim() ?? content))
    .join('');
}
