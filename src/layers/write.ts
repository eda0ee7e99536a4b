import { removeBlock } from '../files/blocks.js';
import type { Draft } from '../files/draft.js';
import { joinPath, nameOf, parentOf, upToRoot } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import { unique } from '../support/collections.js';
import { errorInfo, MetarepoError, unlessBroken } from '../support/errors.js';
import type { SyncContext } from '../sync/context.js';
import { renderAsset } from '../workspace/assets.js';
import { agreedFile, LAYER_BLOCK, reconcile } from './mirror.js';
import { teamFolders } from './team-folders.js';
import { rootLayerText, teamLayerText } from './text.js';

const SOURCE = 'AGENTS.md';

/** Where git may not make links, as on Windows, it writes a file that holds the target's name. */
function isLinkTo(draft: Draft, file: string, target: string): boolean {
  if (draft.kind(file) === 'link') return draft.linkTarget(file) === target;
  const name = nameOf(target);
  const bytes = draft.readBytes(file);
  if (!bytes || bytes.length > name.length + 2 || ![name, `./${name}`].includes(bytes.toString())) return false;
  draft.report('warning', file, {
    code: 'dead-link',
    message: `${file} is a link to ${name} that git checked out as a plain file, so a tool that reads it gets no instructions.`,
    hint: `Delete it and run \`yarn metarepo sync\`, which writes a copy that works on every machine.`,
  });
  return true;
}

const importsSource = (text = ''): boolean => /^@(\.\/)?AGENTS\.md[ \t]*$/m.test(text);

/** Brings an edit made in a copy into the source. False when the two must stay apart. */
async function carryBack({ draft, owner }: SyncContext, source: string, copy: string, generated: string): Promise<boolean> {
  const copyText = draft.readText(copy);
  if (copyText === undefined || draft.obstacle(copy)) return true;
  // Carried back, the import would take the place of the very text that it stands for.
  if (importsSource(copyText) && draft.exists(source) && !importsSource(draft.readText(source))) {
    draft.report('warning', copy, {
      code: 'mirror-import',
      message: `${copy} imports ${SOURCE}, and a tool that starts in a folder below drops that import.`,
      hint: `Put anything else that it says in ${source}, delete ${copy}, and run \`yarn metarepo sync\`.`,
    });
    return false;
  }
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
  const names = unique(['CLAUDE.md', ...tools.flatMap((tool) => tool.instructions ?? [])]).filter((name) => name !== SOURCE);
  const [usual, others] = [joinPath(folder, SOURCE), names.map((name) => joinPath(folder, name))];
  // A link between the two, in either direction, keeps them alike as well as a copy does.
  const source = others.find((file) => isLinkTo(draft, usual, file)) ?? usual;
  const linked = others.filter((file) => file === source || isLinkTo(draft, file, source) || isLinkTo(draft, file, usual));
  const wanted = others.filter((file) => !linked.includes(file));
  owner.next.mirrors.push(...linked);
  const copies: string[] = [];
  for (const copy of wanted) {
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
  if (copies.length === wanted.length) draft.writeText(agreedFile(source), text, { local: true });
}

/** When a group gets another folder, what its team wrote stays behind, where no agent in its repos will load it. */
function warnOfStrandedLayers({ draft, owner: { previous, next } }: SyncContext): void {
  for (const file of Object.keys(previous.blocks).filter((held) => nameOf(held) === SOURCE && !next.blocks[held])) {
    const own = unlessBroken(() => removeBlock(draft.readText(file) ?? '', file, LAYER_BLOCK).trim());
    if (!own || hashOf(own) === previous.scaffolds[file] || next.mirrors.some((copy) => parentOf(copy) === parentOf(file)))
      continue;
    draft.report('warning', file, {
      code: 'stranded-layer',
      message: `${file} was kept, but no group has that folder now, so no repo gets its text.`,
      hint: `Move what still holds to the ${SOURCE} of the group's new folder, and delete it.`,
    });
  }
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
  warnOfStrandedLayers(context);
  const isWanted = (copy: string): boolean => owner.next.mirrors.includes(copy) || !!owner.next.blocks[copy];
  // What a link leads to is the original, whatever its name.
  const isLinked = (copy: string): boolean =>
    [copy, joinPath(parentOf(copy), SOURCE)].some((file) => draft.kind(file) === 'link');
  for (const copy of unedited) if (!isWanted(copy) && !isLinked(copy)) draft.delete(copy);
}
