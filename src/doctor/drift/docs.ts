// Documentation drift: links, paths and scripts that the workspace's pages name, and that are gone.

import path from 'node:path';
import { listSource } from '../../clones/source-files.js';
import { listFilesBelow } from '../../files/disk.js';
import { Draft } from '../../files/draft.js';
import { joinPath, parentOf } from '../../files/paths.js';
import { gitAnswer } from '../../git/run.js';
import { remembering } from '../../support/collections.js';
import { LOCAL_JOBS, mapParallel } from '../../support/parallel.js';
import { ASSETS_FOLDER, readAsset } from '../../workspace/assets.js';
import { LAYOUT } from '../../workspace/layout.js';
import { isForeignSkillFile, readLock } from '../../workspace/lock-file.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Finding } from '../check.js';
import { readPage } from '../read-page.js';
import { ignoredBySettings } from '../settings.js';
import { anchorsIn, mentionsIn } from './mentions.js';
import { type Evidence, suspectsIn } from './page.js';
import { Places } from './places.js';
import { confirm, type Suspect } from './suspect.js';

const PAGE = /\.(md|mdx|mdc|markdown)$/i;
/** Plans name what is to come, records what has been, and reports one fixed commit. */
const NOT_ABOUT_NOW = /^(\.metarepo|active-work|archive|\.ai\/memory|docs\/(map|intel))\/|\.arch\.md$|(^|\/)changelog\.md$/i;

async function gatherEvidence(places: Places): Promise<Evidence> {
  const { root } = places;
  let shipped: string[] | undefined;
  return {
    places,
    removed: await places.removedPaths(),
    anchorsOf: remembering((file: string) => {
      const text = PAGE.test(file) ? readPage(root, file) : undefined;
      return text === undefined ? undefined : anchorsIn(text);
    }),
    isShipped(text) {
      shipped ??= listFilesBelow(ASSETS_FOLDER)
        .filter((file) => /\.md(\.hbs)?$/.test(file))
        .map(readAsset);
      return shipped.some((page) => page.includes(text.startsWith(' ') ? text : `\`${text}\``));
    },
    foldersWith: remembering(async (manifest: string) => {
      const found = await mapParallel(['', ...[...places.cloned].map((repo) => repo.path)], LOCAL_JOBS, async (checkout) => {
        const listing = await gitAnswer(path.join(root, checkout), ['ls-files', '-z', '--', `*/${manifest}`]);
        return [checkout, ...(listing?.split('\0') ?? []).filter(Boolean).map((file) => joinPath(checkout, parentOf(file)))];
      });
      return found.flat();
    }),
    onceHad: remembering(
      async (script: string) =>
        !!(await gitAnswer(root, ['log', '-1', '--no-show-signature', '--format=%h', `-S"${script}":`, '--', 'package.json'])),
    ),
  };
}

export async function checkDocs(workspace: Workspace): Promise<Finding[]> {
  const { root } = workspace;
  const places = new Places(workspace);
  const isIgnored = ignoredBySettings(workspace);
  const lock = readLock(new Draft(root));
  const generated = new Set([...Object.keys(lock.owned.files), ...lock.owned.mirrors]);
  // A skill from elsewhere speaks of other projects' files.
  const isOurs = (file: string): boolean =>
    !generated.has(file) && !places.repoOf(file) && !isForeignSkillFile(lock, file) && !file.startsWith(`${LAYOUT.runtime}/`);
  const pages = (await listSource(root)).filter(
    (file) => PAGE.test(file) && !NOT_ABOUT_NOW.test(file) && isOurs(file) && !isIgnored(file),
  );
  const evidence = await gatherEvidence(places);
  const suspects: Suspect[] = [];
  for (const page of pages) suspects.push(...(await suspectsIn(page, mentionsIn(readPage(root, page) ?? ''), evidence)));
  return confirm(suspects, places, isIgnored);
}
