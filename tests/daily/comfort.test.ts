import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { threeRepos } from './support.js';

const box = lastingSandbox();
const ws = box.at('acme');
beforeAll(() => threeRepos(box));
afterAll(() => box.remove());

test.each([
  ['git co', ['commit']],
  ['--json exec --exclude ', ['api', 'db', 'web', 'backend', 'frontend', 'node']],
  ['status --all --tag "no', ['node']],
  ['import --format m', ['mani', 'meta']],
  ['completion ', ['bash', 'zsh', 'fish', 'powershell']],
  ['exec -- git --r', []],
  ['nonsense ', []],
])('completes `metarepo %s`', async (line, expected) => {
  const { candidates } = await ws.withEnv({ METAREPO_LINE: `metarepo ${line}` }).json('completion', 'words');
  expect(candidates.map(({ value }) => value)).toEqual(expected);
});

test('completion is silent outside a workspace', async () => {
  expect(await box.run('completion', 'words', '--line=metarepo focus ')).toMatchObject({ exitCode: 0, all: '' });
});

test('without a terminal, ui does not wait, and --json gives what it would show', async () => {
  expect(await ws.run('ui')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('needs a terminal') });
  expect(await ws.json('ui', '--group', 'frontend')).toMatchObject({ repos: [{ name: 'web', outcome: 'clean' }], trees: [] });
});
