import { expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';
import { approve, judge, PRD, page, plan, review, start, stateOf, story } from './support.js';

const CONTRACT = `# A comment, and no heading
name: cards
version: 1
between: [types, api, web]
shared_types:
  - { name: Card, provider: types, fields: { code: string, balance: number } }
endpoints:
  - { method: GET, path: "/cards/{code}", provider: api, consumers: [web] }
`;
const server = (route: string) =>
  `import express from 'express';\nconst app = express();\napp.get('${route}', (req, res) => res.end());\napp.listen(3000);\n`;

function push(repo: Folder, files: Record<string, string>) {
  repo.git('switch', '--quiet', '-C', 'cards');
  repo.commit(files);
  repo.git('push', '--quiet', '-u', 'origin', 'cards');
}

test('a feature in three repos goes from start to the archive, over two clones', async () => {
  const box = sandbox();
  const commands = { test: 'node --version', lint: 'node --version' };
  const first = await box.workspace(
    {
      frontend: [{ name: 'web', dependsOn: ['api'], commands }],
      backend: [
        { name: 'api', dependsOn: ['types'], commands },
        { name: 'types', commands },
      ],
    },
    '--tools',
    'claude',
  );
  const { id, folder, phase } = await start(first, 'Gift cards', '--ticket', 'PAY-7', '--protocol', 'feature', '--all');
  expect(phase).toBe('define');

  // A gate fails, is mended, and is approved.
  expect(await review(first)).toMatchObject({
    exitCode: 1,
    status: { 'prd.md': 'FAIL', 'scope.md': 'FAIL', testable: 'PENDING' },
  });
  first.write({
    [`${folder}/prd.md`]: PRD,
    [`${folder}/scope.md`]: page({ Repos: 'All three.', Interfaces: 'One route, one type.' }),
  });
  await judge(first, 'testable');
  expect((await first.json('work', 'advance', '--yes')).error.code).toBe('needs-approval');
  expect((await approve(first)).stdout).toContain('Now in the design phase.');

  first.write({
    [`${folder}/design.md`]: page({ Approach: 'A lookup.', Changes: 'A route.', Alternatives: 'None.', Risks: 'Few.' }),
  });
  expect((await review(first)).details['contracts-written']).toContain('No file in contracts/');
  first.write({ 'contracts/cards.contract.yaml': 'name: cards\nbetween: [api, web]\n' });
  expect((await review(first)).details['contracts-written']).toContain('has no endpoint, shared type or event');
  first.write({ 'contracts/cards.contract.yaml': CONTRACT });
  for (const check of ['meets-requirements', 'compatible']) await judge(first, check);
  expect((await approve(first)).exitCode).toBe(0);

  first.write({ [`${folder}/plan.yaml`]: plan(story('S1', 'types'), story('S2', 'api'), story('S3', 'web')) });
  expect(await first.json('work', 'advance')).toMatchObject({ ok: true, phase: 'implement' });
  expect((await first.json('work', 'prompt', '--story', 'S2')).prompt).toContain(`\n${CONTRACT}`);

  // The first wave passes although the later repos keep nothing of the contract yet.
  expect((await first.json('work', 'begin', 'S2')).error.code).toBe('wave-not-ready');
  push(first.at('backend/types'), { 'src/card.ts': 'export interface Card {\n  code: string;\n  balance: number;\n}\n' });
  expect(await first.json('work', 'finish', 'S1', '--hours', '3')).toMatchObject({
    ok: true,
    verdict: 'PASS',
    ready: ['backend/api'],
  });

  // The second breaks the contract, and cannot get out of it by changing the contract.
  await first.ok('work', 'begin', 'S2');
  push(first.at('backend/api'), { 'src/server.js': server('/giftcards/:code') });
  const broken = await first.run('work', 'finish', 'S2');
  expect(broken).toMatchObject({ exitCode: 1, stdout: expect.stringMatching(/FAIL +contracts[\s\S]*GET \/cards\/\{code\}/) });
  expect((await first.json('work', 'begin', 'web')).error.code).toBe('wave-not-ready');
  first.write({ 'contracts/cards.contract.yaml': CONTRACT.replace('/cards/', '/giftcards/') });
  expect((await first.run('work', 'finish', 'S2')).stdout).toContain('was edited after design, and is frozen');
  expect((await approve(first, ['--artifact', 'cards.contract.yaml'])).stderr).toContain('is frozen');
  first.write({ 'contracts/cards.contract.yaml': CONTRACT });
  push(first.at('backend/api'), { 'src/server.js': server('/cards/:code') });
  await first.ok('work', 'finish', 'S2');
  await first.ok('work', 'log', 'The API is ready', '--next', 'Show the balance');
  expect(await first.json('sync', '--check')).toMatchObject({ ok: true });
  first.commit();

  // A teammate, whose git writes CRLF, resumes it.
  const second = box.share(first, 'second', '--config', 'core.autocrlf=true');
  await second.ok('setup');
  second.git('config', 'user.name', 'Teammate');
  const briefing = await second.json('work', 'resume', 'PAY-7');
  expect(briefing).toMatchObject({
    phase: 'implement',
    next: ['Show the balance'],
    waves: [{ status: 'done' }, { status: 'done' }, { repo: 'frontend/web', status: 'ready' }],
  });
  expect(briefing.artifacts.map(({ status }) => status)).toEqual(Array(5).fill('approved'));
  expect(briefing.repos[1]).toMatchObject({ name: 'api', branch: 'main', workBranch: 'cards', hasWorkBranch: true });
  expect((await second.json('work', 'begin', 'S3')).checks).toMatchObject([{ id: 'contracts', status: 'FAIL' }]);
  for (const repo of ['backend/types', 'backend/api']) second.at(repo).git('switch', '--quiet', 'cards');
  await second.ok('work', 'begin', 'S3');
  push(second.at('frontend/web'), {
    'src/card.js': 'export const load = (code) => fetch(`/cards/${code}`);\n',
    'src/card.test.js': '// A test\n',
  });
  await second.ok('work', 'finish', 'S3');
  expect(await second.json('work', 'advance')).toMatchObject({ verdict: 'PASS', phase: 'review' });

  second.write({ [`${folder}/review.md`]: page({ Findings: 'There are none.', Verified: 'The tests.' }) });
  await judge(second, 'correct');
  expect((await approve(second)).stdout).toMatch(/PASS +contracts/);
  second.write({
    [`${folder}/findings.yaml`]:
      'findings:\n  - { kind: convention, text: Routes are plural, evidence: ["backend/api/src/server.js:3"] }\n',
  });
  const done = await second.json('work', 'done', '--summary', 'Cards are live.');

  expect(done).toMatchObject({ ok: true, path: `archive/${id}.md` });
  expect(stateOf(second, `archive/${id}`).phases.map((record) => `${record.phase} ${record.approver ?? record.outcome}`)).toEqual(
    ['define Test', 'design Test', 'solve passed', 'implement passed', 'review Teammate', 'retro passed'],
  );
  expect((await second.json('work', 'status', id)).artifacts.map(({ status }) => status)).toEqual(Array(7).fill('approved'));
  expect(await second.json('memory')).toMatchObject({
    conventions: { candidate: 1 },
    calibration: [{ ratio: 1.5 }, { size: 'S' }],
  });
  expect((await second.json('work', 'list')).items).toEqual([]);
}, 600_000);
