import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import type { Folder } from '../support/folder.js';
import { page, review, start, workspaces } from './support.js';

const fresh = workspaces((ws) => {
  const retro = { id: 'retro', outputs: ['findings.yaml'], checklist: 'retro', gate: 'auto', on_exit: ['record-findings'] };
  ws.write({ '.ai/protocols/own.yaml': stringify({ phases: [retro] }) });
  for (const repo of ['backend/api', 'frontend/web'])
    ws.at(repo).commit({ 'src/a.js': '1\n2\n', 'src/b.js': '1\n', 'src/c.js': '1\n' });
});
const inApi = (...files: string[]) => files.map((file) => `backend/api/src/${file}`);

async function retro(ws: Folder, findings: object[], estimates: object[] = []) {
  const { id, folder } = await start(ws, 'Retro', '--protocol', 'own');
  ws.write({ [`${folder}/findings.yaml`]: stringify({ findings, estimates }) });
  return ws.json('work', 'advance', id);
}

test('a finding seen in three files is confirmed; evidence must exist, and adds up over retros', async () => {
  const ws = fresh();
  const first = await retro(ws, [
    { kind: 'convention', text: 'Use cents', evidence: inApi('a.js:1', 'b.js', 'c.js:1') },
    {
      kind: 'anti-pattern',
      text: 'Sleeping',
      severity: 'high',
      evidence: inApi('a.js:1', 'a.js:2', './a.js', 'b.js', 'gone.js', 'c.js:9'),
    },
    { kind: 'convention', text: 'Made up', evidence: inApi('gone.js') },
    { kind: 'decision', text: 'Keep REST', rationale: 'It is enough' },
  ]);
  expect(first.checks.at(-1).details.join('\n')).toMatch(/gone\.js, which does not exist.*c\.js:9, which is past the end/s);
  expect(first.lessons.learned).toMatchObject([
    { id: 'conv-001', status: 'confirmed', files: 3 },
    { id: 'ap-001', status: 'candidate', files: 2 },
    { id: 'dec-001', status: 'active' },
  ]);
  expect(ws.read('backend/AGENTS.md')).toContain('Use cents');
  expect(ws.read('backend/AGENTS.md')).not.toContain('Sleeping');
  const second = await retro(ws, [
    { kind: 'anti-pattern', text: 'sleeping.', evidence: inApi('c.js') },
    { kind: 'convention', text: 'Use cents', evidence: ['frontend/web/src/a.js'] },
  ]);
  expect(second.lessons).toMatchObject({
    learned: [{ id: 'ap-001', status: 'confirmed' }, {}],
    offers: [{ id: 'conv-001', repos: ['api', 'web'] }],
  });
  expect(ws.read('AGENTS.md')).not.toContain('Use cents');
});

test('with autoPromote, a convention of two repos goes to the workspace; estimates calibrate later plans', async () => {
  const ws = fresh().configure({ memory: { autoPromote: true } });
  const hours = (size: string, actual: number) => ({ task: 'x', size, estimated_hours: 2, actual_hours: actual });
  const evidence = [...inApi('a.js', 'b.js'), 'frontend/web/src/a.js'];
  const { lessons } = await retro(
    ws,
    [{ kind: 'convention', text: 'Use cents', evidence }],
    [hours('S', 2), hours('S', 4), hours('L', 8)],
  );
  expect(lessons.widened).toMatchObject([{ id: 'conv-001' }]);
  expect(ws.read('AGENTS.md')).toContain('- Use cents. (conv-001)');
  expect((await ws.json('memory')).calibration).toEqual([
    { size: 'all', samples: 3, ratio: 2 },
    { size: 'S', samples: 2, ratio: 1.5 },
    { size: 'L', samples: 1, ratio: 4 },
  ]);
});

test('an untouched findings template teaches nothing', async () => {
  const ws = fresh();
  await start(ws, 'Retro', '--protocol', 'own');
  expect((await ws.json('work', 'done')).summary.join('\n')).toContain('reported');
  expect(ws.exists('.ai/memory')).toBe(false);
});

test('ingest checks citations, and a rerun amends the documents and must keep what people wrote', async () => {
  const ws = fresh();
  const docs = 'docs/as-built/backend-api-src';
  const begin = async () => {
    const item = await start(ws, 'Document the API', '--protocol', 'ingest', '--scope', 'backend/api/src');
    expect((await ws.json('work', 'advance')).outputs).toEqual([`${docs}/brief.md`, `${docs}/architecture.md`]);
    return item;
  };
  const { folder } = await begin();
  const brief = (cited: string) =>
    page({ Purpose: 'Serves cards at `/cards/{id}` as `application/json`.', Capabilities: `Lookups, in ${cited}.` });
  ws.write({
    [`${docs}/brief.md`]: brief('`backend/api/src/gone.js`, `src/a.js:3` and [b](../../../backend/api/src/b.js)'),
    [`${docs}/architecture.md`]: page({ Components: 'One.', Flows: 'One.', Data: 'None.' }),
  });
  expect((await review(ws)).details.citations.split('\n')).toEqual([
    `${docs}/brief.md:9: backend/api/src/gone.js does not exist.`,
    `${docs}/brief.md:9: src/a.js:3 is past the end of the file, which has 2 lines.`,
    `${docs}/architecture.md cites no file. Write paths in backticks, from the workspace root.`,
  ]);
  const forms = '`src/a.js:1:9`, `src/a.js:1,7`, `src/a.js:load()`, `src/no.js:load`, [a](<../../../backend/api/src/é b.js>)';
  ws.write({ 'backend/api/src/é b.js': '', [`${docs}/brief.md`]: brief(`${forms} [b](../../../backend/api/src/%C3%A9%20b.js)`) });
  expect((await review(ws)).details.citations.split('\n').slice(0, -1)).toEqual([
    `${docs}/brief.md:9: src/a.js:7 is past the end of the file, which has 2 lines.`,
    `${docs}/brief.md:9: src/no.js does not exist.`,
  ]);
  ws.write({ [`${docs}/brief.md`]: brief('`backend/api/src/a.js:2`') }).edit(
    `${docs}/architecture.md`,
    (text) => `${text}See \`src/b.js\`.\n`,
  );
  await ws.ok('work', 'advance');
  ws.write({
    [`${docs}/conventions.md`]: page({ Cents: 'As in `src/a.js:1`.', Naming: 'Short.' }),
    [`${folder}/findings.yaml`]: 'findings: []\n',
  });
  expect((await review(ws)).details['cited-examples']).toBe(`${docs}/conventions.md:7: "Naming" cites no example.`);
  ws.edit(`${docs}/conventions.md`, (text) => `${text}As in \`src/b.js\`.\n`);
  await ws.ok('work', 'advance');
  await ws.ok('work', 'done');

  ws.edit(`${docs}/brief.md`, (text) => `${text}\nFinance owns this, so ask them first.\n`);
  const theirs = ws.read(`${docs}/brief.md`);
  await begin();
  expect(ws.read(`${docs}/brief.md`)).toBe(theirs);
  ws.write({ [`${docs}/brief.md`]: brief('`src/c.js`') });
  expect((await review(ws)).details['brief.md']).toBe(
    `${docs}/brief.md has lost a line that a person wrote. Put it back: Finance owns this, so ask them first.`,
  );
  ws.edit(`${docs}/brief.md`, (text) => `${text}\nFinance owns this,\nso ask them first.\n`);
  expect((await review(ws)).verdict).toBe('PASS');
});

test("an abandoned ingest leaves no empty page, and the next run does not take its lines for a person's", async () => {
  const ws = fresh();
  const [brief, architecture] = ['brief', 'architecture'].map((name) => `docs/as-built/backend-api/${name}.md`);
  const begin = async () => {
    await start(ws, 'Document the API', '--protocol', 'ingest', '--repo', 'api');
    await ws.ok('work', 'advance');
  };
  await begin();
  ws.edit(brief, (text) => `${text}\nHalf a thought.\n`);
  await ws.ok('work', 'done', '--abandon', '--reason', 'Later');
  expect([brief, architecture].map((file) => ws.exists(file))).toEqual([true, false]);
  await begin();
  ws.write({ [brief]: page({ Purpose: 'Cards.', Capabilities: 'Lookups.' }) });
  expect((await review(ws)).status['brief.md']).toBe('PASS');
  expect((await ws.json('work', 'resume')).actions).toContain(`Write ${brief}, ${architecture}.`);
});
