import type { Draft } from '../src/files/draft.js';
import { formatJson, parseJson, valueAt } from '../src/files/json.js';
import { setJsonValue } from '../src/files/json-edit.js';
import type { Generator } from '../src/generate/generator.js';
import { slugify } from '../src/support/words.js';
import { CONFIG_FORMAT } from '../src/workspace/config.js';
import { LAYOUT } from '../src/workspace/layout.js';
import { readLock, writeLock } from '../src/workspace/lock-file.js';

export interface WorkspaceAnswers {
  name: string;
  description: string;
  tools: string[];
}

export const SCRIPTS = {
  setup: 'scripts/setup-workspace.mjs',
  update: 'scripts/update-workspace.mjs',
  metarepo: 'scripts/metarepo.mjs',
};

/** The scripts through which commands reach the runtime. */
export const ENTRY_ASSETS: string[] = [...Object.values(SCRIPTS), 'scripts/yarn-plugin.cjs'];

/** What every workspace is stamped with. */
export const CORE_ASSETS: string[] = [
  'templates/workspace',
  LAYOUT.hooks,
  ...ENTRY_ASSETS,
  `${LAYOUT.skills}/onboard`,
  `${LAYOUT.skills}/cross-repo-change`,
];

/** Adds the keys that a JSON file lacks, and changes none that it has. */
function fillIn(draft: Draft, file: string, initial: object, values: [string[], unknown][]): void {
  let text = draft.readText(file) ?? formatJson(initial);
  for (const [keyPath, value] of values) {
    if (valueAt(parseJson(text, file), keyPath) === undefined) text = setJsonValue(text, file, keyPath, value);
  }
  draft.writeText(file, text);
}

export function writeManifests(draft: Draft, { name, description, tools }: WorkspaceAnswers): void {
  const scripts = Object.entries(SCRIPTS).map(([script, file]): [string[], string] => [['scripts', script], `node ${file}`]);
  // Scripts only: any other field would reach the tools that run inside the clones.
  fillIn(draft, 'package.json', { name: slugify(name) || 'workspace', private: true }, scripts);
  fillIn(draft, LAYOUT.registry, { $schema: './workspace-repos.schema.json' }, []);
  const settings = Object.entries({ formatVersion: CONFIG_FORMAT, name, description, tools });
  fillIn(
    draft,
    LAYOUT.config,
    { $schema: './workspace.schema.json' },
    settings.map(([key, value]) => [[key], value]),
  );
  writeLock(draft, { ...readLock(draft), answers: { name, description } });
}

export const workspaceGenerator: Generator<WorkspaceAnswers> = {
  name: 'workspace',
  description: 'A new workspace',
  actions: (answers) => [
    { type: 'edit', edit: (draft) => writeManifests(draft, answers) },
    { type: 'stamp', assets: CORE_ASSETS },
  ],
};
