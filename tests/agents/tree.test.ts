import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { CLIENT_NAMES, CLIENTS, runAgent, timesIn } from './support/agent.js';
import { markedWorkspace } from './support/marked-workspace.js';

const NOTE = 'This is the tree `fix-login`';
const box = lastingSandbox();
const tree = box.at('acme.trees/fix-login');
beforeAll(async () => (await markedWorkspace(box)).ok('tree', 'new', 'fix-login', 'both', 'bare'));
afterAll(() => box.remove());

const counts = (text: string, words: string[]) => Object.fromEntries(words.map((word) => [word, timesIn(text, word)]));
const once = (words: string[]) => Object.fromEntries(words.map((word) => [word, 1]));

test.each(CLIENT_NAMES)("%s at a tree's root gets each layer and the note once, and finds the tree's code", async (client) => {
  const { first, last } = await runAgent(client, tree, { calls: [CLIENTS[client].search('needle')] });
  const expected = ['ORGANISATION-LAYER', 'RELEASE-SKILL-DESCRIPTION', NOTE];
  expect(counts(first, expected)).toEqual(once(expected));
  expect(last).toContain('CODE-IN-both');
  expect(last).not.toContain('CODE-IN-agents-only');
  expect((await tree.json('tree', 'status')).workspace.unsaved).toEqual([]);
});

test.each(CLIENT_NAMES)("%s in a tree's repo gets each layer and the note once", async (client) => {
  const { first } = await runAgent(client, tree.at('backend/both'));
  const expected = ['ORGANISATION-LAYER', 'TEAM-LAYER', 'REPO-LAYER', 'RELEASE-SKILL-DESCRIPTION', NOTE];
  expect(counts(first, expected)).toEqual(once(expected));
  expect((await tree.json('tree', 'status')).repos.flatMap((repo) => repo.unsaved)).toEqual([]);
});
