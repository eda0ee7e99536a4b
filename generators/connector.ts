import { CONNECTORS_FOLDER, connectorsIn, EXAMPLE_FILE, isShipped, SHARED_FOLDER, skillsFor } from '../src/connectors/catalog.js';
import type { Draft } from '../src/files/draft.js';
import { setJsonValue } from '../src/files/json-edit.js';
import type { Action, Generator } from '../src/generate/generator.js';
import { skillFile } from '../src/skills/read.js';
import { assertValidName } from '../src/skills/rules.js';
import { unique } from '../src/support/collections.js';
import { usageError } from '../src/support/errors.js';
import { LAYOUT } from '../src/workspace/layout.js';
import { stampShipped } from '../src/workspace/stamp.js';

/** The files of a team's new connector, and their templates. */
export function scaffoldOf(name: string): { path: string; templateFile: string; data: object }[] {
  const data = { name, variable: name.toUpperCase().replaceAll('-', '_') };
  const files = ['lib/client.mjs', 'get-item.mjs', 'create-item.mjs'].map((file) => ({
    path: `${CONNECTORS_FOLDER}/${name}/${file}`,
    templateFile: `templates/new/connector/${file}.hbs`,
  }));
  return [...files, { path: skillFile(name), templateFile: 'templates/new/connector/skill.md.hbs' }].map((file) => ({
    ...file,
    data,
  }));
}

function scaffold(name: string): Action[] {
  assertValidName(name, 'connector');
  if (['shared', 'lib'].includes(name))
    throw usageError('invalid-name', `"${name}" is kept for shared code.`, 'Choose another name.');
  const addExample = (draft: Draft): void => {
    const section = { baseUrl: 'https://<host>', token: '<token>' };
    draft.writeText(EXAMPLE_FILE, setJsonValue(draft.readText(EXAMPLE_FILE) ?? '{}\n', EXAMPLE_FILE, [name], section));
  };
  return [...scaffoldOf(name).map((file): Action => ({ type: 'new-file', ...file })), { type: 'edit', edit: addExample }];
}

export const connectorGenerator: Generator<{ names: string[] }> = {
  name: 'connector',
  description: 'Scripts that reach a service, and the skills that use them',
  actions({ names }, draft) {
    if (names.length === 0) return [];
    const folders = [SHARED_FOLDER, ...names.filter(isShipped).map((name) => `${CONNECTORS_FOLDER}/${name}`)];
    const skills = skillsFor([...connectorsIn(draft), ...names]).map((skill) => `${LAYOUT.skills}/${skill}`);
    return [
      // Asking again brings back a script that was deleted, and changes none that was edited.
      { type: 'edit', edit: () => stampShipped(draft, folders, { restore: true }) },
      { type: 'stamp', assets: [EXAMPLE_FILE, ...skills] },
      ...unique(names.filter((name) => !isShipped(name))).flatMap(scaffold),
    ];
  },
};
