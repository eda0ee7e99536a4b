import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseJson } from '../../files/json.js';
import { shellWord } from '../../support/words.js';
import { type Format, type Manifest, recordOf, textOf } from '../manifest.js';

function localFolder({ path: written, uri }: Record<string, unknown>): string | undefined {
  if (typeof written === 'string') return written.replaceAll('\\', '/');
  try {
    return fileURLToPath(String(uri));
  } catch {
    return undefined;
  }
}

/** Only a task that runs in one of the folders, and needs nothing from the editor, has a place here. */
function carryTask(manifest: Manifest, task: Record<string, unknown>): void {
  const [label, command] = [textOf(task.label), textOf(task.command)];
  const { cwd, ...others } = recordOf(task.options);
  const owner = /^\$\{workspaceFolder:([^}]+)\}\/?$/.exec(textOf(cwd) ?? '')?.[1];
  const repo = manifest.repos.find(({ name }) => name === owner);
  const args: unknown[] = Array.isArray(task.args) ? task.args : [];
  const line = [command, ...args.map((word) => shellWord(String(word)))].join(' ');
  const isPlain =
    args.every((word) => typeof word === 'string') && !line.includes('${') && !task.dependsOn && Object.keys(others).length === 0;
  if (label && command && repo && isPlain) repo.commands = { ...repo.commands, [label]: line };
  else manifest.lose('tasks that need the editor, or run in no single repo', label);
}

/** It holds no URLs, so each folder's own remote is read. */
export const codeWorkspace: Format = {
  isAnchored: true,
  read(manifest, text) {
    const document = recordOf(parseJson(text, manifest.name));
    if (!Array.isArray(document.folders)) throw manifest.error('it has no list of "folders"');
    manifest.loseOthers(document, ['folders', 'tasks']);
    for (const entry of document.folders.map(recordOf)) {
      const [folder, label] = [localFolder(entry), textOf(entry.name)];
      const own = path.basename(path.resolve(manifest.folder, folder ?? String(entry.uri)));
      const description = label === own || label === folder ? undefined : label;
      manifest.add({
        name: label ?? own,
        folder: folder ?? own,
        description,
        skip: folder ? undefined : 'it is not a folder on this machine',
      });
    }
    for (const task of [recordOf(document.tasks).tasks ?? []].flat()) carryTask(manifest, recordOf(task));
  },
};
