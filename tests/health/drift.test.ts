import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mentionsIn } from '../../src/doctor/drift/mentions.js';
import { sandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';

const drift = async (ws) => (await ws.json('doctor')).findings.filter(({ check }) => check === 'documentation');

/** Each line of a page, and the finding that it gives. */
const LINES: [string, string?][] = [
  ['# Café guide'],
  ['[a](onboarding.md), [b](#café-guide), [c](https://example.com/x), [d](<my page.md>), [e](my%20page.md#top), [f](/README.md)'],
  ['[site](./onboarding), [built](onboarding.html), [route](/guide/start)'],
  ['[from the top](/docs/gone.md)', 'error broken-link'],
  ['[gone](gone.md)', 'error broken-link'],
  ['![picture](../img/a.png "Title")', 'error broken-link'],
  ['[ref]: ./nowhere.md', 'error broken-link'],
  ['[in a repo](../backend/users/src/old.ts)', 'error broken-link'],
  ['[heading](onboarding.md#no-such-heading)', 'warning broken-anchor'],
  ['`backend/users/src/app.ts:12`, `users/src/app.ts`, `src/app.ts`, `scripts/seed.sh`, `backend/users/dist/app.js`'],
  ['`backend/users/src/old.ts`', 'error missing-path'],
  ['`users/src/old.ts`', 'error missing-path'],
  ['`tools/deploy.sh`', 'error missing-path'],
  ['`docs/never.md`', 'warning missing-path'],
  ['`origin/main`, `application/json`, `docs/<topic>.md`, `docs/*.md`, `docs/my-page.md`, `.ai/connectors/env.json`, `1.2.3`'],
  ['`[not a link](gone.md)` <!-- [nor this](gone.md) -->'],
  ['[meant](gone.md) <!-- doctor:ignore -->'],
  ['`backend/users/planned/a.ts`'],
  ['`yarn setup`, `yarn install`, `npm run build`, `yarn vitest`, `make seed`, `npm run x --workspace a`'],
  ['`yarn release`', 'error missing-script'],
  ['`npm run nothing`', 'warning missing-script'],
  ['```sh'],
  ['$ cd backend/users && npm run deploy', 'error missing-script'],
  ['node tools/deploy.sh --now', 'error missing-path'],
  ['[not a link](gone.md)'],
  ['```'],
  ['```js'],
  ['npm run nothing'],
  ['```'],
];
const PAGE = `${LINES.map(([line]) => line).join('\n')}\n`;
const EXPECTED = LINES.flatMap(([, found], index) => (found ? `${index + 1} ${found}` : []));

test('finds the links, paths and scripts that are gone, and no others, however the page was saved', async () => {
  const box = sandbox();
  box.remote('users', {
    'package.json': { scripts: { build: 'tsc' }, devDependencies: { vitest: '4' } },
    Makefile: 'seed:\n\ttrue\n',
    'src/app.ts': '',
    'scripts/seed.sh': '',
    '.gitignore': 'dist/\n',
  });
  const ws = await box.workspace({ backend: ['users'] });
  const manifest = ws.readJson('package.json');
  ws.commit({ 'tools/deploy.sh': '', 'package.json': { ...manifest, scripts: { ...manifest.scripts, release: 'x' } } });
  ws.commit({ tools: null, 'package.json': manifest, 'docs/my page.md': '', 'archive/old.md': '[gone](gone.md)\n' });
  ws.configure({ doctor: { ignore: ['backend/users/planned'] } });
  const forms = [PAGE, ...SAVED_FORMS.map(([, save]) => save(PAGE))];
  ws.write(Object.fromEntries(forms.map((content, index) => [`docs/guide${index}.md`, content])));

  const findings = await drift(ws);
  for (const index of forms.keys()) {
    const own = findings.filter(({ path }) => path === `docs/guide${index}.md`).sort((a, b) => a.line - b.line);
    expect(own.map(({ line, level, code }) => `${line} ${level} ${code}`)).toEqual(EXPECTED);
  }
  expect(findings).toHaveLength(forms.length * EXPECTED.length);
});

test("checks the registry's version files and commands, but not in a repo that is not cloned", async () => {
  const box = sandbox();
  box.remote('users', { 'package.json': { scripts: { build: 'tsc' } }, 'charts/a/Chart.yaml': '' });
  const commands = { build: 'npm run build', test: 'CI=1 yarn test', lint: './lint.sh', docs: 'make docs', run: 'go run .' };
  const ws = await box.workspace({
    backend: [{ name: 'users', versionFiles: ['package.json', 'charts/*/Chart.yaml', 'VERSION'], commands }],
  });
  ws.edit('AGENTS.md', (text) => `See \`backend/users/gone.ts\`.\n${text}`);
  await ws.ok('sync');

  expect((await drift(ws)).map(({ message }) => message.replace(/^configs\S+ /, ''))).toEqual([
    'AGENTS.md:1 names backend/users/gone.ts, which does not exist.',
    'backend/users has no version file VERSION.',
    'backend/users has no "test" in its package.json, which its test command runs.',
    'backend/users has no ./lint.sh, which its lint command runs.',
    'backend/users has no "docs" in its Makefile, which its docs command runs.',
  ]);
  ws.write({ 'backend/users': null });
  const result = await ws.json('doctor');
  expect(result.exitCode).toBe(0);
  expect(result.checks).toContainEqual({ name: 'documentation', outcome: 'not-checked' });
});

test('any page gives mentions on its own lines', () => {
  const piece = fc.constantFrom('`', '```', '\n', '[a](', 'b.md', ')', '<!--', '-->', ' ', '\\', '---', '[x]: ', '<a href="');
  const holds = (pieces: string[]) => {
    const page = pieces.join('');
    for (const { line, text } of mentionsIn(page))
      expect([line <= page.split('\n').length, text.includes('\n')]).toEqual([true, false]);
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), holds), { seed: 3, numRuns: 500 });
});
