import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { CLIENT_NAMES, CLIENTS, runAgent, timesIn } from './support/agent.js';
import { INSTRUCTION_FILES, markedWorkspace } from './support/marked-workspace.js';

const box = lastingSandbox();
const root = box.at('acme');
beforeAll(() => markedWorkspace(box));
afterAll(() => box.remove());

const counts = (text: string, words: string[]) => Object.fromEntries(words.map((word) => [word, timesIn(text, word)]));

describe.each(CLIENT_NAMES)('%s, started inside a repo,', (client) => {
  test.each(Object.entries(INSTRUCTION_FILES))('gets each layer and skill once in "%s"', async (name, files) => {
    const repo = root.at('backend', name);
    const { first } = await runAgent(client, repo);
    const expected = {
      'ORGANISATION-LAYER': 1,
      'TEAM-LAYER': 1,
      'REPO-LAYER': Math.min(1, files.length),
      'RELEASE-SKILL-DESCRIPTION': 1,
      'TRIAGE-SKILL-DESCRIPTION': 1,
      'OTHER-TEAMS-TEXT': 0,
      'FRONTEND-ONLY-SKILL': 0,
    };
    expect(counts(first, Object.keys(expected))).toEqual(expected);
    expect(first).toContain('BACKEND-ONLY-SKILL');
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  test('follows a wrapper to the skill and its supporting file', async () => {
    const repo = root.at('backend/both');
    const wrapper = repo.at(client === 'claude' ? '.claude' : '.agents', 'skills/release');
    const link = /\]\((.+?)\)/.exec(wrapper.read('SKILL.md'))?.[1] ?? '';
    const files = [wrapper.path('SKILL.md'), wrapper.path(link), wrapper.path(link, '../reference.md')];
    // Copilot asks before it reads outside its folder, and has no project setting that answers for the user.
    const args = client === 'copilot' ? ['--add-dir', root.dir] : [];
    const { last } = await runAgent(client, repo, { calls: files.map(CLIENTS[client].read), args });
    expect(last).toContain('SKILL-BODY');
    expect(last).toContain('SUPPORTING-FILE');
  });
});
