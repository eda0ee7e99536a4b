import { afterAll, beforeAll } from 'vitest';
import type { Folder } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';

export const ENV_FILE = '.ai/connectors/env.json';

/** Runs a stamped script, named as "jira/get-issue", and gives what it printed. */
export async function runConnector(workspace: Folder, action: string, words: string[], from: Folder = workspace) {
  const { stdout, stderr, exitCode } = await from.spawn(process.execPath, [
    workspace.path(`.ai/connectors/${action}.mjs`),
    ...words,
  ]);
  if (!stdout.startsWith('{')) throw new Error(`${action} printed no JSON\n${stdout}\n${stderr}`);
  return { ...JSON.parse(stdout), exitCode, printed: stdout + stderr };
}

/** One workspace for a whole test file. Each test points it at a mock of its own with `login`. */
export function workspaceWith(connectors: string[], repos: Parameters<ReturnType<typeof lastingSandbox>['workspace']>[0] = {}) {
  const box = lastingSandbox('metarepo tést ');
  const ws = box.at('acme');
  beforeAll(async () => {
    await box.workspace(repos);
    if (connectors.length > 0) await ws.ok('add', 'connector', ...connectors);
  });
  afterAll(() => box.remove());
  return {
    box,
    ws,
    login: (sections: object) => ws.write({ [ENV_FILE]: sections }),
    run: (action: string, ...words: string[]) => runConnector(ws, action, words),
  };
}
