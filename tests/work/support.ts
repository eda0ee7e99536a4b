import fs from 'node:fs';
import { afterAll, beforeAll } from 'vitest';
import { parse, stringify } from 'yaml';
import { CLI, type Folder } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';

const REPOS = {
  backend: ['types', { name: 'api', dependsOn: ['types'] }],
  frontend: [{ name: 'web', dependsOn: ['api'] }],
};

/** Makes one workspace for the file, and gives each test a copy. Copies are light: only hooks and MCP need the runtime. */
export function workspaces(prepare?: (ws: Folder) => unknown) {
  const box = lastingSandbox();
  let copies = 0;
  beforeAll(async () => {
    const ws = await box.workspace(REPOS, '--tools', 'claude');
    fs.renameSync(ws.path('scripts/runtime'), box.path('runtime'));
    await (prepare ? prepare(ws) : ws.ok('sync'));
    ws.commit();
    ws.git('repack', '-adq');
  });
  afterAll(() => box.remove());
  return ({ withRuntime = false } = {}) => {
    const name = `copy ${++copies} é`;
    fs.cpSync(box.path('acme'), box.path(name), { recursive: true, filter: (file) => !file.endsWith('.sample') });
    if (withRuntime) fs.cpSync(box.path('runtime'), box.path(name, 'scripts/runtime'), { recursive: true });
    return box.at(name);
  };
}

/** Makes the CLI take its pipes for a terminal. tests/system/ does the same in a real one. */
const AS_TERMINAL = 'data:text/javascript,process.stdin.isTTY=process.stdout.isTTY=true;process.stdin.setRawMode=()=>{}';

/** Runs `work approve` and answers its question. */
export function approve(ws: Folder, args: string[] = [], answer = 'y') {
  return ws.spawn(process.execPath, ['--import', AS_TERMINAL, CLI, 'work', 'approve', ...args], { input: answer });
}

export const start = async (ws: Folder, ...args: string[]) =>
  JSON.parse((await ws.ok('work', 'start', ...args, '--json')).stdout);

/** Starts an item on a protocol of the team's own, whose first phase has the given checklist. */
export async function startOwn(ws: Folder, phase: object, items: object[] = [], ...flags: string[]) {
  ws.write({
    '.ai/protocols/own.yaml': stringify({
      phases: [
        { id: 'one', checklist: 'own', ...phase },
        { id: 'two', gate: 'flexible' },
      ],
    }),
    '.ai/checklists/own.yaml': stringify({ items }),
  });
  return start(ws, 'Own', '--protocol', 'own', ...flags);
}

/** A review, with its checks by id. */
export async function review(ws: Folder, ...args: string[]) {
  const result = await ws.json('work', 'review', ...args);
  const checks = result.checks ?? [];
  return {
    ...result,
    status: Object.fromEntries(checks.map((check) => [check.id, check.status])),
    details: Object.fromEntries(checks.map((check) => [check.id, check.details.join('\n')])),
  };
}

export const judge = (ws: Folder, check: string, verdict = 'pass') =>
  ws.ok('work', 'judge', check, verdict, '--reason', 'I read it', '--by', 'gate-reviewer');

export const stateOf = (ws: Folder, folder: string) => parse(ws.read(`${folder}/state.yaml`));

export const page = (sections: Record<string, string>) =>
  `# Page\n${Object.entries(sections)
    .map(([title, text]) => `\n## ${title}\n\n${text}\n`)
    .join('')}`;

export const PRD = page({
  Goal: 'Customers can pay with gift cards.',
  Requirements: '- FR-1 (P0): A card has a balance.\n- **FR-2** [P1] The checkout shows it.\n- FR-3 (P2): Cards can be gifted.',
  'Out of scope': 'Plastic cards.',
});

export const story = (id: string, repo: string, more: object = {}) => ({
  id,
  title: `Story ${id}`,
  repo,
  size: 'S',
  estimate_hours: 2,
  requirements: ['FR-1', 'FR-2'],
  owns: ['src'],
  acceptance: ['Given a card, when it is looked up, then its balance is returned'],
  tests: ['A unit test of the lookup'],
  context:
    'Balances are integer cents, kept in the cards table. A card that is unknown gives an error, and never a balance of zero.',
  ...more,
});

export const plan = (...stories: object[]) =>
  stringify({ epics: [{ id: 'E1', title: 'Cards', requirements: ['FR-1', 'FR-2'], stories }] });
