import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { PRD, plan, review, start, stateOf, story, workspaces } from './support.js';

const PHASES = [
  { id: 'solve', outputs: ['plan.yaml'], checklist: 'solve', gate: 'flexible', on_exit: ['write-stories'] },
  { id: 'implement', waves: true, checklist: 'implement', gate: 'flexible' },
];
let folder = '';
const fresh = workspaces(async (ws) => {
  ws.write({ '.ai/protocols/own.yaml': stringify({ phases: PHASES }) });
  ({ folder } = await start(ws, 'Cards', '--protocol', 'own', '--all'));
  ws.write({ [`${folder}/prd.md`]: PRD });
});
const planned = (...stories: object[]) => fresh().write({ [`${folder}/plan.yaml`]: plan(...stories) });
const [TYPES, API, WEB] = [story('S1', 'types'), story('S2', 'api'), story('S3', 'web')];

test('each rule of a plan is checked, with the line of the story', async () => {
  const ws = planned(
    story('S1', 'types', { depends_on: ['S2'], size: 'XL', acceptance: ['It works'], requirements: ['FR-1', 'FR-9'] }),
    story('S2', 'nowhere', {
      depends_on: ['S1', 'S7'],
      tests: ['none'],
      owns: [],
      requirements: [],
      context: `See design.md for ${'all the '.repeat(9)}details.`,
    }),
  );
  ws.edit(
    `${folder}/plan.yaml`,
    (text) =>
      `${text}  - { id: E2, title: Again, requirements: [FR-1], stories: [${JSON.stringify({ ...WEB, requirements: [] })}] }\n`,
  );
  const { details, status } = await review(ws);
  expect(Object.values(status).filter((one) => one === 'FAIL')).toHaveLength(8);
  expect(details['story-dependencies']).toMatch(/S2 depends on S7, which is not a story\.\n.*S1 -> S2 -> S1/);
  expect(details['story-acceptance']).toBe(`${folder}/plan.yaml:8: S1 has a criterion that is not Given/When/Then: "It works".`);
  expect(details['story-size']).toContain('S1 is sized XL');
  expect(details['story-tests']).toContain('S2 states no tests');
  expect(details['story-ownership']).toContain('S2 does not say what it owns');
  expect(details['story-context']).toContain('S2 has too little context');
  expect(details['story-coverage']).toMatch(
    /FR-1 must belong to one epic, and is in E1 and E2\.\n.*no story covers FR-2 \(P1\)\.\n.*no requirement FR-9\.$/,
  );
  expect(details['story-repos']).toMatch(/S2 is for "nowhere".*\nbackend\/api has no story/);
  expect(await ws.json('work', 'solve')).toMatchObject({ exitCode: 1, stories: [] });
  expect(ws.exists(`${folder}/stories`)).toBe(false);
});

test('a requirement counts wherever it is listed, and a story owns paths of its repo', async () => {
  const more = `
## Non-functional requirements

- NFR-1: Pages on a P2 alert (P1)
  - SHA-256 signs each page
  - NFR-1.1 (P0): Within a minute
- Refunds work (P0)

| Id | Priority | Text |
|---|---|---|
| NFR-2 | P1 | Fast |

### NFR-3 (P0): Audited

- Unlike P2 work, it is kept for a year
`;
  const ws = planned(TYPES, story('S2', 'api', { owns: ['backend/api/src'] }), WEB).write({ [`${folder}/prd.md`]: PRD + more });
  expect(
    (await ws.json('work', 'solve')).faults.filter((fault) => !fault.includes('epic')).map((fault) => fault.replace(/^\S+ /, '')),
  ).toEqual([
    'S2 owns "backend/api/src", but paths start at the top of its repo.',
    'this P0 requirement has no id, such as FR-1, so no story can cover it.',
    ...['NFR-1 (P1)', 'NFR-1.1 (P0)', 'NFR-2 (P1)', 'NFR-3 (P0)'].map((one) => `no story covers ${one}.`),
  ]);
});

test('solving again never overwrites a completed story, keeps notes, and marks a dropped one deprecated', async () => {
  const ws = planned(TYPES, API, WEB, story('S4', 'web'));
  await ws.ok('work', 'advance');
  const file = (id: string) => `${folder}/stories/${id}.md`;
  expect(ws.read(file('S2'))).toMatch(
    /Balances are integer cents.*- FR-1 \(P0\): A card has a balance\.\n- FR-2 \(P1\): The checkout shows it\./s,
  );
  expect(ws.read(`${folder}/epics.md`)).toContain('[S2](stories/S2.md)');
  await ws.ok('work', 'finish', 'S1');
  const done = ws.read(file('S1'));
  ws.edit(file('S2'), (text) => `${text}\nMy note.\n`);
  ws.write({ [`${folder}/plan.yaml`]: plan({ ...TYPES, title: 'Changed' }, { ...API, title: 'Changed' }, WEB) });
  const { stories } = await ws.json('work', 'solve');
  expect(stories.map(({ id, outcome }) => `${id} ${outcome}`)).toEqual([
    'S1 kept',
    'S2 updated',
    'S3 unchanged',
    'S4 deprecated',
  ]);
  expect(ws.read(file('S1'))).toBe(done);
  expect(ws.read(file('S2'))).toMatch(/# S2: Changed.*My note\./s);
  expect(ws.read(file('S4'))).toMatch(/status: deprecated.*Balances are/s);
});

test('a repo waits for the wave before it, and a story for those it depends on', async () => {
  const ws = planned(TYPES, story('S0', 'types', { depends_on: ['S1'] }), API, WEB);
  expect((await ws.json('work', 'begin', 'S1')).error.code).toBe('not-now');
  await ws.ok('work', 'advance');
  for (const command of ['begin', 'finish'])
    expect((await ws.json('work', command, 'api', '--override', '--reason', 'Hurry')).error.message).toBe(
      'api is in wave 2, and must wait for types.',
    );
  expect((await ws.json('work', 'begin', 'S0')).error.code).toBe('story-not-ready');
  expect(await ws.json('work', 'finish', 'S1')).toMatchObject({ ok: true, ready: [] });
  expect(await ws.json('work', 'finish', 'S0')).toMatchObject({ ok: true, ready: ['backend/api'] });
  expect((await review(ws)).details['waves-done']).toContain('backend/api (wave 2) is not finished: S2.');
});

test('repos that depend on each other share a wave', async () => {
  const ws = planned({ ...TYPES, depends_on: ['S2'] }, API, WEB);
  await ws.ok('work', 'advance');
  expect((await ws.json('work', 'status')).waves.map(({ wave, status }) => `${wave} ${status}`)).toEqual([
    '1 ready',
    '1 ready',
    '2 waiting',
  ]);
});

test("edits outside a story's folders, or in a repo whose wave has not come, are flagged", async () => {
  const ws = planned({ ...TYPES, owns: ['src/', 'app/[id]', '*.json'] }, story('S4', 'types', { owns: ['docs/**'] }), API, WEB);
  await ws.ok('work', 'advance');
  const types = { 'src/a.ts': '', 'app/[id]/page.ts': '', 'a.json': '', 'docs/a.md': '', 'README.md': null };
  ws.at('backend/types').commit(types);
  ws.write({ 'frontend/web/src/early.ts': '' });
  const refused = await ws.json('work', 'finish', 'S1');
  expect(refused).toMatchObject({ exitCode: 1, recorded: false });
  expect(refused.checks[0].details).toEqual([
    'backend/types/README.md is outside what the stories of types own.',
    'backend/types/docs/a.md belongs to S4, which has not begun.',
    'frontend/web/src/early.ts was edited, but web waits for wave 3.',
  ]);
  await ws.ok('work', 'finish', 'S1', '--override', '--reason', 'Agreed with the lead');
  expect(stateOf(ws, folder).overrides).toMatchObject([{ step: 'S1', unmet: ['ownership'], reason: 'Agreed with the lead' }]);
});

test('an edit in a repo that was finished is flagged, until that repo is checked again', async () => {
  const ws = planned(TYPES, API, WEB);
  await ws.ok('work', 'advance');
  await ws.write({ 'backend/types/src/a.ts': '1', 'backend/types/src/b.ts': '1' }).ok('work', 'finish', 'S1');
  ws.at('backend/types').commit({ 'src/b.ts': '2' });
  expect((await ws.json('work', 'finish', 'S2')).checks[0].details).toEqual([
    expect.stringMatching(/^backend\/types\/src\/b.ts was edited after types was finished/),
  ]);
  await ws.ok('work', 'finish', 'types');
  await ws.ok('work', 'finish', 'S2');
  expect(stateOf(ws, folder).waves).toHaveLength(2);
  const { prompt } = await ws.json('work', 'prompt', '--agent', 'gate-reviewer');
  expect(prompt).toMatch(/Change no file\..*Changed so far:\n- `backend\/types`: `src\/a.ts`, `src\/b.ts`/s);
});

test('--scope confines work that has no stories, and a repo outside the work is mentioned', async () => {
  const ws = fresh().write({ 'backend/api/src/a.js': '', 'backend/api/other.js': '', 'frontend/web/x.js': '' });
  const { id } = await start(ws.at('backend/api'), 'Fix', '--protocol', 'patch', '--scope', 'src');
  expect((await review(ws, id)).details.ownership.split('\n')).toEqual([
    'backend/api/other.js is outside the scope, backend/api/src.',
    'frontend/web is not part of this work, and has 1 changed file.',
  ]);
});

test('a brief holds role, style, packs, memory by scope and role, ownership and task, in that order', async () => {
  const ws = planned(TYPES, { ...API, agent: 'backend-developer' }, WEB);
  await ws.ok('work', 'advance');
  ws.write({
    '.ai/packs/money.md':
      '---\napplies_to: api\nitems:\n  - { id: floats, grep: parseFloat, phases: [implement] }\n---\nMONEY-PACK\n',
    '.ai/packs/styling.md': '---\napplies_to: group:frontend\n---\nSTYLING-PACK\n',
    '.ai/memory/conventions.yaml': stringify({
      conventions: [
        { rule: 'FOR-ALL' },
        { rule: 'FOR-DEVELOPERS', roles: ['developer'], applies_to: 'group:backend' },
        { rule: 'FOR-QA', roles: 'qa' },
        { rule: 'FOR-WEB', applies_to: 'repo:web' },
        { rule: 'A-CANDIDATE', status: 'candidate' },
      ],
    }),
    '.ai/memory/anti-patterns.yaml': 'anti_patterns:\n  - { description: SEVERE, severity: critical }\n',
  });
  const { prompt, agent } = await ws.json('work', 'prompt', '--story', 'S2', '--style', 'security-first');
  expect(agent).toBe('backend-developer');
  expect(prompt).toMatch(
    /on the server side.*attacker.*MONEY-PACK.*SEVERE.*FOR-ALL.*FOR-DEVELOPERS.*Change only: `backend\/api\/src`\..*money\.floats.*Balances are integer cents/s,
  );
  expect(prompt).not.toMatch(/STYLING-PACK|FOR-QA|FOR-WEB|A-CANDIDATE/);
  ws.write({ 'backend/api/src/a.js': 'parseFloat(x)\n' });
  expect((await review(ws)).status['money.floats']).toBe('FAIL');
  expect((await ws.json('work', 'prompt', '--agent', 'architekt')).error.hint).toBe('Did you mean "architect"?');
});
