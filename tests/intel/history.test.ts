import { expect, test } from 'vitest';
import { modelWorkspace, useModel } from '../model/setup.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { isAboutRepo, TICKET_ANSWER, teach } from './setup.js';

const PAGE = 'docs/intel/repos/shop.md';
const LOCKING = { section: 'patterns', text: 'Take the lock in `src/cart.ts` first.' };

async function shopWith(...tickets: string[]) {
  const made = await modelWorkspace({ shop: undefined });
  const shop = made.ws.at('apps/shop').withEnv({ GIT_COMMITTER_DATE: '2026-03-04T10:00:00Z' });
  for (const ticket of tickets) shop.commit({ 'src/cart.ts': `// ${ticket}\n` }, `${ticket} Change the cart`);
  teach(made.service);
  return { ...made, shop };
}

test("with no host, a ticket's merges, commits and open branches come from the clones", async () => {
  const { ws, service, shop } = await shopWith('ABC-5601');
  shop.git('switch', '-qc', 'feature/ABC-560-lock');
  shop.commit({ 'naïve file.ts': 'merged work\n' }, 'ABC-560 First step');
  shop.git('switch', '-q', 'main');
  shop.commit({ 'other.ts': 'unrelated work\n' }, 'Tidy up\n\nThis is unlike what ABC-560 does.');
  shop.git('switch', '-q', '-');
  shop.git('merge', '-q', '--no-edit', 'main');
  shop.git('switch', '-q', 'main');
  shop.git('merge', '-q', '--no-ff', '--no-edit', 'feature/ABC-560-lock');
  shop.commit({ 'direct.ts': 'direct work\n', 'ca"fé/.env': 'PLAIN=withheld-value\n' }, 'abc 560: a direct fix');
  shop.git('mv', 'direct.ts', 'moved.ts');
  shop.commit({}, 'Move it\n\nRefs: ABC-560');
  shop.git('switch', '-qc', 'ABC/560');
  shop.commit({ 'open.ts': 'open work\n' }, 'No key here');
  shop.git('push', '-q', 'origin', 'HEAD');
  shop.write({ 'open.ts': 'uncommitted work\n' });

  const { tickets, problems } = await ws.json('intel', 'ABC-560');
  expect(tickets[0].requests.map(({ title, state }) => `${title} (${state})`).sort()).toEqual([
    'ABC/560 (open)',
    "Merge branch 'feature/ABC-560-lock' (merged)",
    'Move it (merged)',
    'abc 560: a direct fix (merged)',
  ]);
  expect(problems).toMatchObject([{ level: 'warning', code: 'no-tracker' }]);
  const { prompt } = service.calls[0];
  for (const text of [
    '=== naïve file.ts (added)',
    '+merged work',
    'First step',
    '+direct work',
    '+open work',
    'moved.ts (renamed from direct.ts)',
  ])
    expect(prompt).toContain(text);
  expect(prompt).not.toMatch(/unrelated work|uncommitted work|withheld-value|ABC-5601/);
  expect(await ws.json('intel', 'ABC-56', '--no-ticket')).toMatchObject({
    exitCode: 1,
    tickets: [{ error: { code: 'no-changes' } }],
  });
  for (const word of ['../../x-1', 'ABC-1; rm', 'nope#1']) expect((await ws.json('intel', word)).exitCode).toBe(2);
});

test('knowledge accumulates, a repeat is a confirmation, and a ticket is learnt only once', async () => {
  const { ws, service, shop } = await shopWith('ABC-1', 'ABC-2', 'ABC-3');
  teach(service, () => ({
    additions: [LOCKING, { section: 'Key files', text: 'See `a.ts`. (XYZ-9, 1999-01-01) confirmed: XYZ-8' }],
  }));
  await ws.ok('intel', 'ABC-1');
  expect(
    ws
      .read(PAGE)
      .match(/^## .*/gm)
      .join(' ')
      .replaceAll('## ', ''),
  ).toBe('Purpose Stack Architecture Key files Patterns Gotchas Tech debt Integration points Testing Active areas Sources');
  expect(ws.read(PAGE)).toContain('## Key files\n\n- See `a.ts`. (ABC-1, 2026-03-04)\n\n## Patterns');
  for (const layer of ['apps/AGENTS.md', 'apps/CLAUDE.md']) expect(ws.read(layer)).toContain(PAGE);
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });

  teach(service, ({ prompt }) => {
    // Someone edits the page while the model is answering.
    ws.edit(PAGE, (text) => text.replace('## Purpose\n', '## Purpose\n\n- It sells things.\n'));
    return { confirmations: [Number(/(\d+)\. \[Patterns\] Take/.exec(prompt)[1]), 99] };
  });
  await ws.ok('intel', 'ABC-2');
  teach(service, () => ({ additions: [{ ...LOCKING, text: LOCKING.text.toUpperCase() }] }));
  await ws.ok('intel', 'ABC-3');
  expect(ws.read(PAGE)).toContain('- It sells things.\n');
  expect(ws.read(PAGE)).toContain(`\n- ${LOCKING.text} (ABC-1, 2026-03-04) (confirmed: ABC-2) (confirmed: ABC-3)\n\n## Gotchas`);

  ws.write({ '.metarepo/local/answers': null });
  service.take();
  const before = ws.snapshot();
  expect(await ws.json('intel', 'ABC-1', 'ABC-2', 'ABC-3')).toMatchObject({ ok: true, changes: [], usage: { calls: 0 } });
  expect(ws.snapshot()).toEqual(before);

  const ticketPage = ws.edit('docs/intel/tickets/ABC-3.md', (text) => `${text}My own note`).read('docs/intel/tickets/ABC-3.md');
  shop.withEnv({ GIT_COMMITTER_DATE: '2026-04-01T10:00:00Z' }).commit({ 'more.ts': 'more\n' }, 'ABC-3 One more thing');
  await ws.ok('intel', 'ABC-3');
  expect(ws.read('docs/intel/tickets/ABC-3.md')).toContain(`${ticketPage}\n\n## Update of 2026-04-01\n\n### Intent`);
  expect(ws.read(PAGE).match(/confirmed: ABC-3/g)).toHaveLength(1);
});

test('a page keeps the way that it was saved', async () => {
  const { ws, service } = await shopWith('ABC-1');
  teach(service, () => ({ additions: [LOCKING], confirmations: [1] }));
  const original = '# Shop\n\n## Patterns\n\n* Crème first\n';
  await ws.write({ [PAGE]: original }).ok('intel', 'ABC-1');
  const merged = ws.read(PAGE);
  expect(merged).toContain('* Crème first (confirmed: ABC-1)\n- Take the lock');
  for (const [, save] of SAVED_FORMS) {
    await ws.write({ [PAGE]: save(original) }).ok('intel', 'ABC-1');
    expect(ws.at('docs/intel/repos').snapshot()['shop.md']).toBe(save(merged).toString('latin1'));
  }
});

test('an answer that is not what was asked for is never kept, and the next run picks up there', async () => {
  const { ws, service } = await shopWith('ABC-1');
  service.answer = () => 'I cannot help with that.';
  expect((await ws.json('intel', 'ABC-1')).tickets[0].error.code).toBe('answer-invalid');
  expect(ws.exists('docs/intel')).toBe(false);
  const stray = { additions: [{ section: '../../AGENTS', text: 'x' }], confirmations: [] };
  service.answer = (call) => JSON.stringify(isAboutRepo(call) ? stray : { ...TICKET_ANSWER, file: 'elsewhere.md' });
  expect(await ws.json('intel', 'ABC-1')).toMatchObject({
    exitCode: 1,
    repos: [{ outcome: 'failed', error: { code: 'answer-invalid' } }],
  });
  expect([ws.exists(PAGE), ws.exists('elsewhere.md')]).toEqual([false, false]);
  service.take();
  teach(service);
  await ws.ok('intel', 'ABC-1');
  expect(service.calls.map(isAboutRepo)).toEqual([true]);
});

test("a shallow or missing clone is named, and a shallow one's first commit is not taken for the whole repo", async () => {
  const { box, ws, service } = await modelWorkspace(
    { shop: { 'old.ts': 'older work\n' }, web: undefined },
    undefined,
    {},
    '--no-setup',
  );
  box.remotes.shop.push({ 'new.ts': 'new work\n' }, 'ABC-1 Work');
  ws.git('clone', '-q', '--depth=1', '--no-local', box.remotes.shop.url, 'apps/shop');
  teach(service);
  const { problems } = await ws.json('intel', 'ABC-1', '--no-ticket');
  expect(problems.map(({ code, message }) => `${code} ${/shop|web/.exec(message)}`)).toEqual([
    'not-searched web',
    'shallow-history shop',
  ]);
  expect(service.calls[0].prompt).toContain('ABC-1 Work');
  expect(service.calls[0].prompt).not.toContain('older work');
});

test.each([
  ['anthropic', 'output_config'],
  ['openai', 'response_format'],
])('%s: a model that takes no schema is asked without one', async (runner, field) => {
  const { ws, service } = await shopWith('ABC-1');
  const { answer } = service;
  service.answer = (call) => (field in call.body ? { status: 400, text: `${field} is not supported` } : answer(call));
  await useModel(ws, service, { runner }).ok('intel', 'ABC-1');
  expect(service.calls.slice(0, 2).map(({ body }) => field in body)).toEqual([true, false]);
  expect(service.calls[1].task).toContain('"intentVersusImplementation"');
});

test("a page's title does not repeat the key, however the commit spells it, and --jql says how to set Jira up", async () => {
  const { ws } = await shopWith('abc 1:', '[ABC-2]');
  await ws.ok('intel', 'ABC-1', 'ABC-2');
  for (const key of ['ABC-1', 'ABC-2']) expect(ws.read(`docs/intel/tickets/${key}.md`)).toContain(`# ${key}: Change the cart\n`);
  expect((await ws.json('intel', '--jql', 'project = ABC')).error.hint).toContain('`yarn metarepo add connector`');
});
