import { usageError } from '../support/errors.js';
import { type Progress, SILENT } from '../support/progress.js';
import type { Workspace } from '../workspace/workspace.js';
import { type Screen, screenFor } from './material.js';
import type { Runner } from './runner.js';
import { type ModelOptions, type ModelSettings, modelSettings } from './settings.js';
import { Slots } from './slots.js';

/** The team's model, for one process. */
export interface Model {
  settings: ModelSettings;
  screen: Screen;
  slots: Slots;
  /** Loads on first use, so that a run with nothing to ask installs nothing. */
  runner(): Promise<Runner>;
}

async function loadRunner(settings: ModelSettings, root: string, progress: Progress): Promise<Runner> {
  if (settings.runner === 'anthropic') return (await import('./runners/anthropic.js')).anthropicRunner(settings, root, progress);
  if (settings.runner === 'openai') return (await import('./runners/openai.js')).openaiRunner(settings);
  return (await import('./runners/cli.js')).cliRunner(settings.runner, settings);
}

/** Fails early, before any repo is fetched. A server of the team's own may need no key. */
export function assertKeyIsSet({ runner, baseUrl }: ModelSettings): void {
  const isOpenai = runner === 'openai' && !baseUrl && !process.env.OPENAI_BASE_URL;
  const variable = runner === 'anthropic' ? 'ANTHROPIC_API_KEY' : isOpenai ? 'OPENAI_API_KEY' : undefined;
  if (variable && !process.env[variable]?.trim()) {
    throw usageError(
      'no-model-key',
      `The ${runner} runner needs ${variable}.`,
      'Set it in the environment. --dry-run works without it.',
    );
  }
}

export function openModel(workspace: Workspace, options: ModelOptions & { progress?: Progress }): Model {
  const settings = modelSettings(workspace.config, options);
  let runner: Promise<Runner> | undefined;
  return {
    settings,
    screen: screenFor(workspace.root),
    slots: new Slots(settings.concurrency),
    runner: () => {
      runner ??= loadRunner(settings, workspace.root, options.progress ?? SILENT);
      return runner;
    },
  };
}
