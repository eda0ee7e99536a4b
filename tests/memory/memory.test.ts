import fs from 'node:fs';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { workspaces } from '../work/support.js';

const fresh = workspaces();
const CONVENTIONS = '.ai/memory/conventions.yaml';
const ANTI_PATTERNS = '.ai/memory/anti-patterns.yaml';

const BY_HAND = `# Agreed in the café
conventions:
    # Since the outage
    -   id: conv-007
        rule: >-
            Store money
            as cents
        status: 'candidate'   # ask finance
        owner: finance

    -   {id: conv-002, rule: "Log in JSON"}

# The end
`;

test('entries of each kind get ids, and reach the layer of their scope', async () => {
  const ws = fresh();
  const add = async (...args: string[]) => (await ws.json('memory', 'add', ...args)).id;
  expect(await add('convention', 'Name things: `a_b` # no @secrets.md <!-- metarepo:end context -->')).toBe('conv-001');
  expect(await add('convention', 'TEAM-RULE', '--group', 'backend')).toBe('conv-002');
  expect(await add('convention', 'UNPROVEN', '--candidate')).toBe('conv-003');
  expect(await add('convention', 'FOR-QA', '--role', 'qa')).toBe('conv-004');
  expect(await add('anti-pattern', 'REPO-TRAP', '--repo', 'web', '--severity', 'high', '--fix', 'Do not', '--hint', 'x\\(')).toBe(
    'ap-001',
  );
  expect(await add('decision', 'no', '--rationale', '1.10')).toBe('dec-001');
  expect(parse(ws.read(ANTI_PATTERNS)).anti_patterns).toEqual([
    {
      id: 'ap-001',
      description: 'REPO-TRAP',
      severity: 'high',
      fix_pattern: 'Do not',
      detection_hint: 'x\\(',
      applies_to: 'repo:web',
      enforcement: 'advisory',
      status: 'confirmed',
    },
  ]);
  expect(ws.read('AGENTS.md')).toContain(
    '- Name things: `a_b` \\# no `@secrets.md` &lt;!-- metarepo:end context -->. (conv-001)\n- Decided: no. Why: 1.10. (dec-001)',
  );
  expect(ws.read('AGENTS.md')).not.toMatch(/TEAM-RULE|REPO-TRAP|UNPROVEN|FOR-QA/);
  expect(ws.read('backend/AGENTS.md')).toContain('- TEAM-RULE. (conv-002)');
  expect(ws.read('frontend/AGENTS.md')).toContain('Avoid (high): REPO-TRAP. Instead: Do not. (ap-001)');
  expect((await ws.json('memory', 'list', 'conventions', '--repo', 'web')).entries.map(({ id }) => id)).toEqual([
    'conv-001',
    'conv-003',
    'conv-004',
  ]);
  expect(await ws.json('memory')).toMatchObject({ conventions: { confirmed: 3, candidate: 1 }, decisions: { active: 1 } });
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
});

test('bad input is refused, and writes nothing', async () => {
  const ws = fresh();
  const cases: [string[], string][] = [
    [['add', 'decision', 'Use REST'], 'needs --rationale'],
    [['add', 'convention', ' '], 'has no text'],
    [['add', 'convention', 'X', '--repo', 'apo'], 'Did you mean "api"'],
    [['add', 'anti-pattern', 'X', '--hint', '('], 'not a regular expression'],
    [['add', 'anti-pattern', 'X', '--enforcement', 'gate'], 'Add --hint'],
    [['remove', 'conv-001'], 'no memory entry'],
    [['import', 'nope.yaml'], 'no file'],
  ];
  for (const [args, message] of cases)
    expect(await ws.run('memory', ...args)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  expect(ws.git('status', '--porcelain')).toBe('');
});

test.each([['UTF-8', Buffer.from], SAVED_FORMS[1]])('comments and formatting survive every edit, in %s', async (_name, save) => {
  const ws = fresh().write({ [CONVENTIONS]: save(BY_HAND) });
  await ws.ok('memory', 'promote', 'conv-007');
  await ws.ok('memory', 'add', 'convention', 'Third');
  await ws.ok('memory', 'remove', 'conv-002');
  const third =
    '    - id: conv-008\n      rule: Third\n      applies_to: workspace\n      enforcement: advisory\n      status: confirmed\n';
  expect(fs.readFileSync(ws.path(CONVENTIONS))).toEqual(
    save(BY_HAND.replace("'candidate'", 'confirmed').replace(/.*conv-002.*\n/, third)),
  );
});

test('a removed id is not given out again, and a superseded decision stays on record only', async () => {
  const ws = fresh();
  await ws.ok('memory', 'add', 'convention', 'One');
  await ws.ok('memory', 'remove', 'conv-001');
  expect((await ws.json('memory', 'add', 'convention', 'Two')).id).toBe('conv-002');
  await ws.ok('memory', 'add', 'decision', 'Use Kafka', '--rationale', 'Scale', '--group', 'backend');
  expect((await ws.json('memory', 'supersede', 'dec-001', 'Use SQS')).error.message).toContain('--rationale');
  await ws.ok('memory', 'supersede', 'dec-001', 'Use SQS', '--rationale', 'Less to run');
  expect((await ws.json('memory', 'list', 'decision')).entries).toMatchObject([
    { status: 'superseded', supersededBy: 'dec-002' },
    { status: 'active', appliesTo: ['group:backend'] },
  ]);
  expect(ws.read('backend/AGENTS.md').match(/Use \w+/g)).toEqual(['Use SQS']);
  await ws.ok('memory', 'remove', 'dec-002');
  expect((await ws.run('memory')).all).toContain('dec-001 is superseded by dec-002, which is gone');
});

test('a layer keeps to its budget, with severe anti-patterns first', async () => {
  const many = Array.from({ length: 200 }, (_, n) => ({ id: `conv-${n}`, rule: `Rule number ${n} of very many` }));
  const ws = fresh().write({
    [CONVENTIONS]: stringify({ conventions: many }),
    [ANTI_PATTERNS]: stringify({
      anti_patterns: ['low', 'high', 'critical'].map((severity) => ({ description: 'Trap', severity })),
    }),
  });
  await ws.configure({ memory: { layerTokens: 100 } }).ok('sync');
  const lines = /## Team memory\n\n((?:- .*\n)+)/.exec(ws.read('AGENTS.md'))?.[1] ?? '';
  expect(lines).toMatch(
    /^- Avoid \(critical\).*\n- Avoid \(high\).*\n- Rule number 0 [\s\S]*- 19\d more in `.ai\/memory\/`\.\n$/,
  );
  expect(lines.length).toBeLessThanOrEqual(400);
});

test('a convention of two repos is offered for the workspace', async () => {
  const ws = fresh();
  await ws.ok('memory', 'add', 'convention', 'Use cents', '--repo', 'api');
  expect((await ws.json('memory', 'add', 'convention', 'Use cents', '--repo', 'web', '--candidate')).exitCode).toBe(2);
  expect(await ws.json('memory', 'add', 'convention', 'use  cents.', '--repo', 'web')).toMatchObject({
    outcome: 'merged',
    offers: [{ id: 'conv-001' }],
  });
  expect(await ws.json('memory', 'promote', 'conv-001', '--workspace')).toMatchObject({
    entry: { appliesTo: ['workspace'] },
    offers: [],
  });
  expect(ws.read('backend/AGENTS.md')).not.toContain('Use cents');
});

test('an export has no decisions or project references, and imports as candidates, once', async () => {
  const ws = fresh().write({
    [CONVENTIONS]: stringify({
      conventions: [
        {
          id: 'conv-001',
          rule: 'Use cents',
          applies_to: 'repo:api',
          evidence: ['backend/api/a.js'],
          source: 'cards-x',
          examples: ['src/a.ts:3', 'price = 100'],
        },
        { id: 'conv-002', rule: 'Ask Acme legal' },
        { id: 'conv-003', rule: 'Keep rapid webhooks short' },
        { id: 'conv-004', rule: 'Import from backend/types' },
      ],
    }),
    [ANTI_PATTERNS]: 'anti_patterns:\n  - { id: ap-001, description: Eval, detection_hint: eval, enforcement: gate }\n',
    '.ai/memory/decisions.yaml': 'decisions:\n  - { id: dec-001, title: Use Kafka, rationale: Scale }\n',
  });
  const other = fresh();
  const { withheld, path } = await ws.json('memory', 'export', '-o', other.path('lessons.yaml'));
  expect(withheld.map(({ id }) => id)).toEqual(['conv-002', 'conv-004']);
  expect(other.read(path)).toContain('price = 100');
  expect(other.read(path)).not.toMatch(/Kafka|acme|backend|repo:|conv-|cards-x|a\.ts/i);
  expect((await ws.ok('memory', 'export')).stdout).toBe(other.read(path).trimEnd());
  expect((await ws.json('memory', 'export', '-o', path)).error.code).toBe('path-taken');

  await other.ok('memory', 'add', 'convention', 'USE CENTS.');
  expect(await other.json('memory', 'import', 'lessons.yaml')).toMatchObject({
    added: [
      { id: 'conv-002', status: 'candidate' },
      { id: 'ap-001', status: 'candidate', enforcement: 'advisory' },
    ],
    skipped: [{ text: 'Use cents', reason: 'duplicate' }],
  });
  expect(await other.json('memory', 'import', 'lessons.yaml')).toMatchObject({ added: [], changes: [] });
});

test('ids that a merge duplicated are found and fixed, and so is the conflict itself', async () => {
  const ws = fresh({ withRuntime: true });
  await ws.ok('memory', 'add', 'convention', 'Shared');
  ws.commit();
  ws.git('switch', '--quiet', '-c', 'theirs');
  await ws.ok('memory', 'add', 'convention', 'Theirs');
  ws.edit(CONVENTIONS, (text) => text.replace('  - id: conv-002', '  # Their comment\n$&')).commit();
  ws.git('switch', '--quiet', 'main');
  await ws.ok('memory', 'add', 'convention', 'Ours');
  ws.commit();
  expect(() => ws.git('merge', 'theirs')).toThrow();
  expect((await ws.json('memory')).error).toMatchObject({ code: 'merge-conflict', hint: expect.stringContaining('memory fix') });
  expect(await ws.json('memory', 'fix')).toMatchObject({
    merged: [CONVENTIONS],
    renumbered: [{ from: 'conv-002', to: 'conv-003', text: 'Theirs' }],
  });
  expect(ws.read(CONVENTIONS)).toContain('  # Their comment\n  - id: conv-003\n');
  expect(ws.read('CLAUDE.md')).toContain('- Shared. (conv-001)\n- Ours. (conv-002)\n- Theirs. (conv-003)\n');
  expect(ws.read('CLAUDE.md')).not.toContain('<<<<<<<');

  ws.edit(CONVENTIONS, (text) => `${text}  - { id: conv-001, rule: Kept by hand }\n  - rule: No id\n`);
  expect(await ws.json('memory')).toMatchObject({ exitCode: 1, error: { code: 'duplicate-id' } });
  expect((await ws.json('memory', 'remove', 'conv-001')).error.code).toBe('duplicate-id');
  expect((await ws.run('doctor')).all).toContain('conv-001 is the id of several entries');
  await ws.run('doctor', '--fix');
  expect((await ws.json('memory', 'list')).entries.map(({ id }) => id)).toEqual([1, 2, 3, 4, 5].map((n) => `conv-00${n}`));
});

test.each([
  ['main', 'other'],
  ['other', 'main'],
])('fixing a conflict on %s brings back no entry that one side superseded or removed', async (ours, theirs) => {
  const DECISIONS = '.ai/memory/decisions.yaml';
  const files = (conventions: object[], decisions: object[]) => ({
    [CONVENTIONS]: stringify({ conventions }),
    [DECISIONS]: stringify({ decisions }),
  });
  const [kept, gone, added] = ['Kept', 'Gone', 'Added'].map((rule, index) => ({ id: `conv-00${index + 1}`, rule }));
  const kafka = { id: 'dec-001', title: 'Kafka', rationale: 'Scale', status: 'active' };
  const ws = fresh({ withRuntime: true });
  ws.commit(files([kept, gone], [kafka]));
  ws.git('branch', 'other');
  ws.commit(files([kept], [{ ...kafka, status: 'superseded' }]));
  ws.git('switch', '--quiet', 'other');
  ws.commit(files([kept, gone, added], [kafka, { id: 'dec-002', title: 'Postgres', rationale: 'Safe' }]));
  ws.git('switch', '--quiet', ours);
  expect(() => ws.git('merge', theirs)).toThrow();
  expect(await ws.json('memory', 'fix')).toMatchObject({ merged: [CONVENTIONS, DECISIONS], renumbered: [] });
  const { entries } = await ws.json('memory', 'list');
  expect(entries.map(({ text, status }) => `${text} ${status}`).sort()).toEqual([
    'Added confirmed',
    'Kafka superseded',
    'Kept confirmed',
    'Postgres active',
  ]);
});

test('a file with an error is named by its line, is never taken for empty, and stops nothing else', async () => {
  const broken = 'anti_patterns:\n  - description: X\n    severity: hihg\n';
  const ws = fresh().write({ [ANTI_PATTERNS]: broken });
  expect((await ws.json('memory', 'add', 'anti-pattern', 'Y')).error).toMatchObject({
    message: expect.stringContaining(`${ANTI_PATTERNS}:3`),
    hint: 'Did you mean "high"?',
  });
  expect((await ws.json('sync')).exitCode).toBe(1);
  expect(ws.read('AGENTS.md')).toContain(`\`${ANTI_PATTERNS}\` has an error`);
  expect((await ws.json('work', 'start', 'Unrelated')).ok).toBe(true);
  expect(ws.read(ANTI_PATTERNS)).toBe(broken);
});
