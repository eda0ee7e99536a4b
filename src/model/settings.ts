import { usageError } from '../support/errors.js';
import type { WorkspaceConfig } from '../workspace/config.js';
import { LAYOUT } from '../workspace/layout.js';

export type RunnerId = 'anthropic' | 'openai' | 'claude' | 'codex' | 'gemini';

export interface Budget {
  /** The tokens, in and out, that a run may use. */
  budget?: number;
  maxCalls?: number;
}

export interface ModelSettings extends Budget {
  runner: RunnerId;
  name?: string;
  baseUrl?: string;
  concurrency: number;
  callsPerMinute?: number;
  inputTokens: number;
  outputTokens: number;
  timeoutSeconds: number;
}

/** Flags that override the settings for one run. */
export interface ModelOptions extends Budget {
  /** Calls at once. */
  jobs?: number;
}

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    model?: Pick<ModelSettings, 'runner'> & Partial<ModelSettings>;
  }
}

const DEFAULTS = { concurrency: 4, inputTokens: 24_000, outputTokens: 8_000, timeoutSeconds: 600 };

const URL_VARIABLES: Partial<Record<RunnerId, string>> = { anthropic: 'ANTHROPIC_BASE_URL', openai: 'OPENAI_BASE_URL' };

const HOW_TO_CHOOSE = [
  `Add one of these to ${LAYOUT.config}. Code from your repos will be sent to it, with secrets redacted.`,
  '"model": { "runner": "anthropic", "name": "<model>" }  needs ANTHROPIC_API_KEY',
  '"model": { "runner": "openai", "name": "<model>" }  needs OPENAI_API_KEY, or "baseUrl" for a compatible or local server',
  '"model": { "runner": "claude" }  or "codex" or "gemini": your own CLI and its login',
].join('\n  ');

function baseUrlProblem(baseUrl: string): string | undefined {
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return 'is not an http or https URL';
  return url.username || url.password || url.search ? 'holds a login or a query' : undefined;
}

/** A key in the environment or a CLI on the PATH is never taken as a choice: calls cost money and send code out. */
export function modelSettings({ model }: WorkspaceConfig, { jobs, budget, maxCalls }: ModelOptions = {}): ModelSettings {
  if (!model) throw usageError('no-model', 'No model is configured.', HOW_TO_CHOOSE);
  if (!model.name && (model.runner === 'anthropic' || model.runner === 'openai')) {
    throw usageError(
      'invalid-config',
      `${LAYOUT.config}: the ${model.runner} runner needs "model.name".`,
      "Give the model's id.",
    );
  }
  const variable = URL_VARIABLES[model.runner];
  const [place, baseUrl] =
    model.baseUrl === undefined && variable
      ? [variable, process.env[variable] || undefined]
      : [`${LAYOUT.config}: "model.baseUrl"`, model.baseUrl];
  const problem = baseUrl === undefined ? undefined : baseUrlProblem(baseUrl);
  if (problem) {
    const hint = 'Write it like http://localhost:11434/v1, and put keys in the environment.';
    throw usageError('invalid-config', `${place} ${problem}.`, hint);
  }
  const settings = { ...DEFAULTS, ...model };
  return {
    ...settings,
    concurrency: jobs ?? settings.concurrency,
    budget: budget ?? model.budget,
    maxCalls: maxCalls ?? model.maxCalls,
  };
}

/** What tells one model's answers from another's. The address is left out, so that moving a gateway costs nothing. */
export function modelLabel({ runner, name }: ModelSettings): string {
  return name ? `${runner}/${name}` : runner;
}
