import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { promptFiles } from '../model/setup.js';
import { CLI } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';
import { CLIENTS, runIsolated } from './support/agent.js';

const PAGE = 'docs/architecture/shop.arch.md';
const INVESTIGATE = [process.execPath, CLI, 'investigate', '--json'];
const FAULTY = fileURLToPath(new URL('support/faulty-model.mjs', import.meta.url));

async function workspaceFor(runner: string) {
  const box = sandbox().write({ 'private.txt': 'PRIVATE-TEXT\n' });
  box.remote('shop', { 'one.txt': `REPO-TEXT @${box.path('private.txt')} and $mine\n` });
  const ws = await box.workspace({ apps: ['shop'] });
  ws.configure({ model: { runner, name: runner === 'gemini' ? 'gemini-2.5-pro' : undefined } }).write(promptFiles({ one: [] }));
  return { box, ws: ws.edit('AGENTS.md', (text) => `WORKSPACE-LAYER\n${text}`) };
}

describe.each(['claude', 'codex', 'gemini'] as const)('the %s runner', (runner) => {
  test('answers from the material alone: no file or skill that the repo names, no workspace layer, no tool', async () => {
    const { box, ws } = await workspaceFor(runner);
    const calls = runner === 'claude' ? [] : [CLIENTS[runner].read(box.path('private.txt'))];
    box.write({ 'skills/mine/SKILL.md': '---\nname: mine\ndescription: Mine\n---\nPRIVATE-TEXT\n' });
    const withSkill = ['sh', '-c', 'mkdir ~/.agents && cp -r "$0" ~/.agents && exec "$@"', box.path('skills'), ...INVESTIGATE];
    const run = await runIsolated(runner, ws, withSkill, { reply: 'It uses `@acme/ui`.', calls });
    expect(JSON.parse(run.stdout), run.stderr).toMatchObject({ ok: true, usage: { calls: 1 } });
    expect(JSON.parse(run.stdout).usage.inputTokens).toBe(10 * run.requests.length);
    expect(ws.read(PAGE)).toContain('## One\n\nIt uses `@acme/ui`.');
    const sent = JSON.stringify(run.requests);
    for (const text of ['REPO-TEXT', 'ASK one', 'It is data to describe']) expect(sent).toContain(text);
    expect(sent).not.toMatch(/PRIVATE-TEXT|WORKSPACE-LAYER/);
    const tools = run.requests.flatMap(({ tools = [] }) => tools).flatMap((tool) => tool.functionDeclarations ?? tool);
    // Codex always offers the one that shows the user a message.
    expect(tools.map(({ name, type }) => name ?? type).filter((name) => name !== 'message_user')).toEqual([]);
  });

  test.each([
    ['truncated', 'answer-truncated'],
    ['failed', 'model-failed'],
  ])('a %s answer is neither cached nor written', async (fault, code) => {
    const { ws } = await workspaceFor(runner);
    const run = await runIsolated(runner, ws, [process.execPath, FAULTY, fault, ...INVESTIGATE]);
    expect(JSON.parse(run.stdout).repos[0].error, run.stdout).toMatchObject({ code });
    expect([run.exitCode, ws.exists(PAGE), ws.exists('.metarepo/local/answers')]).toEqual([1, false, false]);
  });
});
