import validate from '../../configs/workspace.schema.json?validator';
import type { Draft } from '../files/draft.js';
import { jsonLineOf, type KeyPath, parseJson, valueAt } from '../files/json.js';
import { removeJsonValue, setJsonValue } from '../files/json-edit.js';
import { assertValid, describeKeyPath } from '../files/schema.js';
import type { NetworkOptions } from '../git/network.js';
import { isRecord } from '../support/collections.js';
import { assertKnownFormat } from './format-version.js';
import { LAYOUT } from './layout.js';

export const CONFIG_FORMAT = 1;
export const DEFAULT_TOOLS: readonly string[] = ['claude', 'codex', 'gemini', 'opencode', 'copilot'];

/** A capability adds its settings by augmenting this interface, with a schema in configs/settings/. */
export interface WorkspaceConfig {
  formatVersion: number;
  name: string;
  description: string;
  tools: string[];
  groups?: Record<string, { description?: string }>;
  network?: NetworkOptions;
}

/** A hand-made meta-repo has no such file, and gets the defaults. */
export function readConfig(draft: Draft): WorkspaceConfig {
  const text = draft.readText(LAYOUT.config) ?? '{}';
  const written = parseJson(text, LAYOUT.config);
  assertKnownFormat(written, LAYOUT.config, CONFIG_FORMAT);
  assertValid<Partial<WorkspaceConfig>>(validate, written, {
    code: 'invalid-config',
    locate: (keyPath) => `${LAYOUT.config}:${jsonLineOf(text, keyPath)}: ${describeKeyPath(keyPath)}`,
    hint: `Correct it in ${LAYOUT.config}. Nothing was changed.`,
  });
  return { formatVersion: CONFIG_FORMAT, name: 'workspace', description: '', tools: [...DEFAULT_TOOLS], ...written };
}

/** Sets one setting, or with `undefined` removes it, keeping the rest as the user wrote it. */
export function setSetting(draft: Draft, keyPath: KeyPath, value: unknown): void {
  const text = draft.readText(LAYOUT.config) ?? '{}\n';
  const edited =
    value === undefined ? removeJsonValue(text, LAYOUT.config, keyPath) : setJsonValue(text, LAYOUT.config, keyPath, value);
  draft.writeText(LAYOUT.config, edited);
  const parent = keyPath.slice(0, -1);
  const rest = value === undefined && parent.length > 0 && valueAt(parseJson(edited, LAYOUT.config), parent);
  if (isRecord(rest) && Object.keys(rest).length === 0) setSetting(draft, parent, undefined);
}
