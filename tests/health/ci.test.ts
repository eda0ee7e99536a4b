import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { includeInPipeline } from '../../src/ci/gitlab-include.js';
import { Draft } from '../../src/files/draft.js';
import { sandbox } from '../support/sandbox.js';

const JOB = '.gitlab/metarepo-check.yml';

test("each provider's check job passes in a fresh clone, and fails when a wrapper is missing", async () => {
  const box = sandbox();
  const { url } = box.remote('users', { 'go.mod': '' });
  await box.ok('create', 'acme', '--ci', 'github', '--repo', `backend=${url}`);
  const ws = box.at('acme');
  expect(ws.git('status', '--porcelain')).toBe('');
  await ws.ok('add', 'ci', 'gitlab');
  expect(parse(ws.read('.gitlab-ci.yml'))).toEqual({ include: [{ local: JOB }] });
  expect(await ws.json('add', 'ci', 'gitlab')).toMatchObject({ ok: true, changes: [] });
  expect(await ws.json('add', 'ci', 'gitlab', '--job', 'chek')).toMatchObject({
    exitCode: 2,
    error: { hint: 'Did you mean "check"?' },
  });
  expect(await ws.json('add', 'ci', 'jenkins')).toMatchObject({ exitCode: 2 });
  ws.commit();

  const steps = parse(ws.read('.github/workflows/metarepo-check.yml')).jobs.check.steps.flatMap((step) => step.run ?? []);
  expect(parse(ws.read(JOB))['metarepo-check'].script).toEqual(steps);
  const runner = box.share(ws);
  const exitCodes = () =>
    Promise.all(steps.map(async (step) => (await runner.spawn(process.execPath, step.split(' ').slice(1))).exitCode));
  expect(await exitCodes()).toEqual([0, 0]);
  runner.write({ '.ai/skills/deploy/SKILL.md': '---\nname: deploy\ndescription: Deploy.\n---\n' });
  expect(await exitCodes()).toEqual([1, 1]);
});

test.each([
  ['', []],
  ['include:\n', []],
  ['include: a.yml\n', ['a.yml']],
  ['include: [a.yml]\n', ['a.yml']],
  ['include:\n  local: a.yml\n', [{ local: 'a.yml' }]],
  ['include:\n- a.yml\n', ['a.yml']],
  ['include:\n    # Shared\n    - project: a/b\n      file: c.yml\n', [{ project: 'a/b', file: 'c.yml' }]],
  ['spec:\n  inputs: {}\n---\n', []],
])('a pipeline that starts with %j keeps what it has', (start, present) => {
  const rest = '# Ours\nbuild:\n    script:   [make]\n    rules: !reference [.a, rules]\n';
  const draft = new Draft(sandbox().write({ '.gitlab-ci.yml': start + rest }).dir);
  for (const _ of [1, 2]) includeInPipeline(draft, JOB);
  const text = draft.readText('.gitlab-ci.yml') ?? '';
  const { include } = parseAllDocuments(text).at(-1)?.toJS() ?? {};
  expect(text).toContain(rest);
  expect(include).toHaveLength(present.length + 1);
  expect(include).toEqual(expect.arrayContaining([...present, { local: JOB }]));
});

test.each([
  ['stages: [build, smoke-test]\n', ['no-test-stage']],
  ['stages:\n  - build\n  - test\n', []],
])('says when the stages in %j leave the job no place', (text, codes) => {
  const draft = new Draft(sandbox().write({ '.gitlab-ci.yml': text }).dir);
  includeInPipeline(draft, JOB);
  expect(draft.plan().problems.map(({ code }) => code)).toEqual(codes);
});
