import { joinPath, parentOf, upToRoot } from '../files/paths.js';
import { unique } from '../support/collections.js';
import { errorInfo, MetarepoError } from '../support/errors.js';
import type { SyncContext } from '../sync/context.js';
import { renderAsset } from '../workspace/assets.js';
import { agreedFile, LAYER_BLOCK, reconcile } from './mirror.js';
import { teamFolders } from './team-folders.js';
import { rootLayerText, teamLayerText } from './text.js';

const SOURCE = 'AGENTS.md';

/** Brings an edit made in a copy into the source. False when the two must stay apart. */
async function carryBack({ draft, owner }: SyncContext, source: string, copy: string, generated: string): Promise<boolean> {
  const copyText = draft.readText(copy);
  if (copyText === undefined || draft.obstacle(copy)) return true;
  const merged = draft.exists(source) ? await reconcile(draft, source, copy, generated) : copyText;
  if (merged !== undefined) return draft.writeText(source, merged);
  const wasCopy = owner.previous.mirrors.includes(copy);
  draft.report(wasCopy ? 'error' : 'warning', copy, {
    code: 'mirror-conflict',
    message: wasCopy
      ? `${source} and ${copy} were edited in the same place.`
      : `${source} and ${copy} differ, so agent tools get different instructions.`,
    hint: `Put what you want to keep in ${source}, delete ${copy}, and run \`yarn metarepo sync\`.`,
  });
  if (wasCopy) owner.next.mirrors.push(copy);
  owner.block(copy, LAYER_BLOCK, generated);
  return false;
}

async function writeLayer(
  context: SyncContext,
  folder: string,
  generated: string,
  scaffold: () => Promise<string>,
): Promise<void> {
  const { draft, owner, tools } = context;
  const source = joinPath(folder, SOURCE);
  const names = unique(['CLAUDE.md', ...tools.flatMap((tool) => tool.instructions ?? [])]).filter((name) => name !== SOURCE);
  const copies: string[] = [];
  for (const copy of names.map((name) => joinPath(folder, name))) {
    try {
      if (await carryBack(context, source, copy, generated)) copies.push(copy);
    } catch (error) {
      if (!(error instanceof MetarepoError)) throw error;
      draft.report('error', copy, errorInfo(error));
      if (owner.previous.mirrors.includes(copy)) owner.next.mirrors.push(copy);
    }
  }
  owner.block(source, LAYER_BLOCK, generated, draft.exists(source) ? '' : await scaffold());
  const text = draft.attempt(source, () => draft.readText(source));
  if (text === undefined || draft.obstacle(source)) return;
  for (const copy of copies) if (draft.writeText(copy, text)) owner.next.mirrors.push(copy);
  if (copies.length === names.length) draft.writeText(agreedFile(source), text, { local: true });
}

/** Writes the organisation layer and each team layer, with their copies. */
export async function writeLayers(context: SyncContext): Promise<void> {
  const { draft, workspace, owner, skills, extras } = context;
  const textOf = (file: string): string | undefined => draft.attempt(file, () => draft.readText(file), 'warning');
  const unedited = owner.previous.mirrors.filter((copy) => textOf(copy) === textOf(joinPath(parentOf(copy), SOURCE)));
  const teams = teamFolders(workspace);
  await writeLayer(context, '', rootLayerText(teams, extras), () =>
    renderAsset('templates/layers/organisation.md.hbs', workspace.config),
  );
  for (const team of teams.filter(({ folder }) => folder !== '')) {
    const scaffold = (): Promise<string> =>
      renderAsset('templates/layers/team.md.hbs', { folder: team.folder, root: upToRoot(team.folder) });
    await writeLayer(context, team.folder, teamLayerText(team, skills.valid, extras), scaffold);
  }
  for (const copy of unedited) if (!owner.next.mirrors.includes(copy) && !owner.next.blocks[copy]) draft.delete(copy);
}
