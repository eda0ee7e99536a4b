import { AGENT_TEMPLATE } from '../../generators/agent.js';
import type { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { tryGit } from '../git/run.js';
import { subagentFile, subagentNames } from '../subagents/read.js';
import { failure, usageError } from '../support/errors.js';
import { plural, someOf, suggest } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { renderAsset } from '../workspace/assets.js';
import { setSetting } from '../workspace/config.js';
import { LAYOUT } from '../workspace/layout.js';
import { removeRegistryGroup } from '../workspace/registry-edit.js';
import { findGroup } from '../workspace/selection.js';

export interface RemoveOptions extends ChangeOptions {
  name: string;
  /** Delete files even though git does not have their content. */
  force?: boolean;
}

/** Deletes a file or a folder of the workspace, but only what git can bring back or what `isScaffold` recognises. */
export async function deleteRecoverably(
  draft: Draft,
  target: string,
  { force }: Pick<RemoveOptions, 'force'>,
  isScaffold: (file: string) => boolean = () => false,
): Promise<void> {
  const files = draft.kind(target) === 'folder' ? draft.filesBelow(target) : [target];
  const status = await tryGit(draft.root, [
    '--literal-pathspecs',
    'status',
    '--porcelain',
    '-z',
    '--no-renames',
    '--untracked-files=all',
    '--ignored',
    '--',
    target,
  ]);
  const differing = status.stdout.split('\0').map((entry) => entry.slice(3));
  const unsaved = files.filter(
    (file) =>
      (!status.ok || differing.some((entry) => entry === file || (entry.endsWith('/') && file.startsWith(entry)))) &&
      !isScaffold(file),
  );
  if (unsaved.length > 0 && !force) {
    throw failure(
      'unsaved-work',
      `${someOf(unsaved)} would be lost: git does not have that content.`,
      'Commit it first, or add --force.',
    );
  }
  for (const file of files) draft.delete(file);
}

/** Recognises a file whose body is still what `add` wrote. */
async function scaffoldTest(draft: Draft, template: string, name: string): Promise<(file: string) => boolean> {
  const body = await renderAsset(template, { name, frontmatter: '' });
  return (file) => !!draft.readBytes(file)?.toString().endsWith(body.slice('---\n'.length));
}

export function removeAgent({ name, team, ...options }: Partial<RemoveOptions> & { team?: boolean }): Promise<PlanResult> {
  return changeWorkspace(options, async (draft) => {
    if (!name === !team)
      throw usageError('usage', "Give either a subagent's name or --team.", 'See `metarepo remove agent --help`.');
    if (!name) return setSetting(draft, ['agents', 'team'], undefined);
    const names = subagentNames(draft);
    if (!names.includes(name)) throw usageError('unknown-agent', `There is no ${subagentFile(name)}.`, suggest(name, names));
    await deleteRecoverably(draft, subagentFile(name), options, await scaffoldTest(draft, AGENT_TEMPLATE, name));
  });
}

export function removeSkill(options: RemoveOptions): Promise<PlanResult> {
  return changeWorkspace(options, async (draft) => {
    const names = draft.list(LAYOUT.skills).flatMap(({ name, isFolder }) => (isFolder ? name : []));
    if (!names.includes(options.name))
      throw usageError('unknown-skill', `There is no skill "${options.name}".`, suggest(options.name, names));
    const isUntouched = await scaffoldTest(draft, 'templates/new/skill.md.hbs', options.name);
    await deleteRecoverably(draft, `${LAYOUT.skills}/${options.name}`, options, isUntouched);
  });
}

/** The group must be empty. What people wrote in its team layer stays. */
export function removeGroup(options: Omit<RemoveOptions, 'force'>): Promise<PlanResult> {
  return changeWorkspace(options, (draft, workspace) => {
    const group = findGroup(workspace, options.name);
    const names = workspace.groups.map(({ name }) => name);
    if (!group) throw usageError('unknown-group', `There is no group "${options.name}".`, suggest(options.name, names));
    if (group.repos.length > 0) {
      const held = `${plural(group.repos.length, 'repo')}: ${someOf(group.repos.map(({ name }) => name))}`;
      throw failure(
        'group-not-empty',
        `The group "${group.name}" still has ${held}.`,
        'Remove them first with `yarn metarepo remove repo <name>`.',
      );
    }
    removeRegistryGroup(draft, group.name);
    setSetting(draft, ['groups', group.name], undefined);
  });
}

export function removeTools({ ids, ...options }: { ids: string[] } & ChangeOptions): Promise<PlanResult> {
  return changeWorkspace(options, (draft, { config }) => {
    const unknown = ids.find((id) => !config.tools.includes(id));
    if (unknown)
      throw usageError('unknown-tool', `"${unknown}" is not one of this workspace's tools.`, suggest(unknown, config.tools));
    setSetting(
      draft,
      ['tools'],
      config.tools.filter((id) => !ids.includes(id)),
    );
  });
}
