import { connectorGenerator, scaffoldOf } from '../../generators/connector.js';
import type { Draft } from '../files/draft.js';
import { removeJsonValue } from '../files/json-edit.js';
import type { PlanResult } from '../files/plan.js';
import { runGenerator } from '../generate/run.js';
import { deleteRecoverably } from '../manage/remove.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { ASSETS_FOLDER, renderAsset } from '../workspace/assets.js';
import { LAYOUT } from '../workspace/layout.js';
import { readLock, writeLock } from '../workspace/lock-file.js';
import { renderShipped } from '../workspace/stamp.js';
import { CONNECTORS_FOLDER, connectorsIn, EXAMPLE_FILE, isShipped, SHARED_FOLDER, skillsFor } from './catalog.js';

export interface ConnectorsOptions extends ChangeOptions {
  /** Ours, such as `jira`, or the team's own. */
  names: string[];
}

export interface AddConnectorsResult extends PlanResult {
  connectors: { name: string; path: string; scaffolded: boolean }[];
  /** The shipped skills that the workspace's connectors now allow. */
  skills: string[];
}

/** Stamps our connectors with the skills that they allow, and scaffolds one for any other name. */
export async function addConnectors({ names, ...options }: ConnectorsOptions): Promise<AddConnectorsResult> {
  let skills: string[] = [];
  const plan = await changeWorkspace(options, async (draft) => {
    await runGenerator(draft, connectorGenerator, { names });
    skills = skillsFor(connectorsIn(draft)).filter((skill) => draft.exists(`${LAYOUT.skills}/${skill}`));
  });
  const connectors = names.map((name) => ({ name, path: `${CONNECTORS_FOLDER}/${name}`, scaffolded: !isShipped(name) }));
  return { connectors, skills, ...plan };
}

/** What `add connector` would write again, and so is no loss. */
async function originals(draft: Draft, names: string[]): Promise<Map<string, string>> {
  const { stamped, answers } = readLock(draft);
  const shipped = stamped
    .filter((asset) => asset.startsWith('.ai/'))
    .flatMap((asset) => [...renderShipped(ASSETS_FOLDER, asset, answers)]);
  const texts = new Map(shipped.map(([file, bytes]) => [file, bytes.toString()]));
  for (const { path, templateFile, data } of names.flatMap(scaffoldOf)) texts.set(path, await renderAsset(templateFile, data));
  return texts;
}

/** Also removes the skills that needed them, unless the team has edited those. Credentials stay. */
export function removeConnectors({ names, ...options }: ConnectorsOptions & { force?: boolean }): Promise<PlanResult> {
  return changeWorkspace(options, async (draft) => {
    const present = connectorsIn(draft);
    const unknown = names.find((name) => !present.includes(name));
    if (unknown !== undefined)
      throw usageError('unknown-connector', `There is no connector "${unknown}".`, suggest(unknown, present));
    const [left, own] = [present.filter((name) => !names.includes(name)), names.filter((name) => !isShipped(name))];
    for (const name of own) {
      const example = draft.readText(EXAMPLE_FILE);
      if (example) draft.writeText(EXAMPLE_FILE, removeJsonValue(example, EXAMPLE_FILE, [name]));
    }
    const texts = await originals(draft, own);
    const isOriginal = (file: string): boolean => texts.has(file) && draft.readText(file) === texts.get(file);
    const folders = names.map((name) => `${CONNECTORS_FOLDER}/${name}`);
    for (const folder of folders) await deleteRecoverably(draft, folder, options, isOriginal);

    const skills = [...skillsFor(present).filter((skill) => !skillsFor(left).includes(skill)), ...own];
    const unneeded = [
      ...skills.map((skill) => `${LAYOUT.skills}/${skill}`),
      ...(left.length === 0 ? [SHARED_FOLDER, EXAMPLE_FILE] : []),
    ];
    const gone = unneeded.filter((target) => {
      const files = draft.kind(target) === 'file' ? [target] : draft.filesBelow(target);
      if (files.every(isOriginal)) return files.every((file) => draft.delete(file));
      const message = `${target} came with a connector that is gone. It has been edited, so it was kept.`;
      draft.report('warning', target, { code: 'kept-edited', message, hint: 'Delete it if you do not need it.' });
      return false;
    });
    const lock = readLock(draft);
    const stays = (file: string): boolean => ![...folders, ...gone].some((target) => `${file}/`.startsWith(`${target}/`));
    writeLock(draft, { ...lock, stamped: lock.stamped.filter(stays), kept: lock.kept.filter(stays) });
  });
}
