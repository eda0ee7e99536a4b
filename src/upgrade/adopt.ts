// A hand-made meta-repo has a registry and its own scripts, but no lock.
import path from 'node:path';
import { SCRIPTS, writeManifests } from '../../generators/workspace.js';
import type { Draft } from '../files/draft.js';
import { parseJson, valueAt } from '../files/json.js';
import { oneLine } from '../support/words.js';
import { readConfig } from '../workspace/config.js';
import { LAYOUT } from '../workspace/layout.js';

function written(draft: Draft, file: string, ...keyPath: string[]): string | undefined {
  const value = valueAt(parseJson(draft.readText(file) ?? '{}', file), keyPath);
  return typeof value === 'string' && value.trim() ? oneLine(value) : undefined;
}

/** Call it before anything is stamped. */
export function warnOfOwnScripts(draft: Draft): void {
  for (const [script, file] of Object.entries(SCRIPTS)) {
    const line = written(draft, 'package.json', 'scripts', script) ?? `node ${file}`;
    if (line === `node ${file}` && !draft.exists(file)) continue;
    const ours = script === 'metarepo' ? `node ${file}` : `yarn metarepo ${script}`;
    draft.report('warning', 'package.json', {
      code: 'own-script',
      message: `\`yarn ${script}\` still runs your own script.`,
      hint: `Ours is \`${ours}\`. To switch, set that script in package.json to "node ${SCRIPTS.metarepo}${script === 'metarepo' ? '' : ` ${script}`}".`,
    });
  }
}

/** Adds the settings, scripts and lock that it lacks. */
export function adopt(draft: Draft): void {
  const known = (key: string): string | undefined => written(draft, LAYOUT.config, key) ?? written(draft, 'package.json', key);
  const { tools } = readConfig(draft);
  warnOfOwnScripts(draft);
  writeManifests(draft, { name: known('name') ?? path.basename(draft.root), description: known('description') ?? '', tools });
}
