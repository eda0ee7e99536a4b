import fs from 'node:fs';
import path from 'node:path';
import Handlebars from 'handlebars';
import nodePlop, { type NodePlopAPI } from 'node-plop';
import { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { usageError } from '../support/errors.js';
import { oneLine } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { findRoot, requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { runActions } from './run.js';
import { DRAFT_ACTIONS, type TeamAction } from './team-actions.js';

type Answers = Record<string, unknown>;

/** An Inquirer question, as a plopfile writes it. */
export interface TeamPrompt {
  name: string;
  type?: string;
  message?: unknown;
  default?: unknown;
  choices?: unknown;
  when?: unknown;
  validate?(value: unknown, answers: Answers): unknown;
  filter?(value: unknown, answers: Answers): unknown;
}

export interface TeamGenerator {
  name: string;
  description: string;
  prompts: TeamPrompt[];
}

const PLOPFILE = 'plopfile.mjs';

async function loadPlopfile(root: string | undefined): Promise<NodePlopAPI | undefined> {
  if (!root || !fs.existsSync(path.join(root, PLOPFILE))) return undefined;
  try {
    return await nodePlop(path.join(root, PLOPFILE), { destBasePath: root, force: false });
  } catch (error) {
    throw usageError(
      'invalid-plopfile',
      `${PLOPFILE} could not be loaded: ${oneLine(String(error), 300)}`,
      `Run \`node ${PLOPFILE}\` to see where.`,
    );
  }
}

/** The generators in the workspace's own plopfile.mjs. */
export async function listTeamGenerators(options: WorkspaceOptions): Promise<TeamGenerator[]> {
  const plop = await loadPlopfile(findRoot(options));
  return (plop?.getGeneratorList() ?? []).map(({ name, description = '' }) => {
    const prompts = plop?.getGenerator(name).prompts;
    return { name, description, prompts: Array.isArray(prompts) ? (prompts as TeamPrompt[]) : [] };
  });
}

/** File actions join the plan. Functions and custom actions do their own writing, so they run after it, and not in a dry run. */
export async function runTeamGenerator(name: string, answers: Answers, options: ChangeOptions): Promise<PlanResult> {
  const root = requireRoot(options);
  const plop = await loadPlopfile(root);
  if (!plop) throw usageError('invalid-plopfile', `There is no ${PLOPFILE}.`, 'Add one at the root of the workspace.');
  const { actions = [], basePath } = plop.getGenerator(name) as unknown as { actions?: unknown; basePath: string };
  const all = (typeof actions === 'function' ? actions(answers) : actions) as TeamAction[];
  const isFileAction = (action: TeamAction): boolean => Object.hasOwn(DRAFT_ACTIONS, action.type);
  // This registers the plopfile's helpers and partials with Handlebars.
  plop.renderString('', {});
  const toDraft = (action: TeamAction): object => ({
    ...action,
    type: 'edit',
    async edit(draft: Draft): Promise<void> {
      const data = { ...(typeof action.data === 'function' ? await action.data() : action.data), ...answers };
      const render = (template: string): string => Handlebars.compile(template, { noEscape: true })(data);
      await DRAFT_ACTIONS[action.type]?.({ draft, templates: basePath, data, render }, action);
    },
  });
  const planned = await changeWorkspace(options, (draft) =>
    runActions(plop, draft, name, all.filter(isFileAction).map(toDraft), answers),
  );
  const others = all.filter((action) => typeof action !== 'string' && !isFileAction(action));
  if (options.dryRun || others.length === 0) return planned;
  await runActions(plop, new Draft(root), name, others, answers);
  const synced = await changeWorkspace(options, () => {});
  return { ...synced, changes: [...planned.changes, ...synced.changes] };
}
