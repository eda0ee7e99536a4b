import { expect, test } from 'vitest';
import { Fakes } from '../../scripts/bench/redaction/fakes.js';
import { CLI } from '../support/folder.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { approve, judge, page, review, start, startOwn, stateOf, workspaces } from './support.js';

const fresh = workspaces((ws) => ws.ok('add', 'flow'));
const NOTES = { outputs: [{ file: 'notes.md', template: 'brief.md', sections: ['Problem'] }] };
const WRITTEN = page({ Problem: 'Logins time out.' });
const FAILS = { id: 'fails', glob: 'nowhere' };

test('an artifact fails while it is missing, untouched, incomplete or holds a placeholder; review writes nothing', async () => {
  const ws = fresh();
  const { folder } = await startOwn(ws, { gate: 'flexible', ...NOTES });
  const file = `${folder}/notes.md`;
  const template = ws.read(file);
  const cases: [string | null, string][] = [
    [template.replaceAll('\n', '\r\n'), 'is still the untouched template'],
    [null, 'is missing'],
    ['# Notes\n', 'is empty'],
    [page({ Other: 'Text' }), 'has no section "Problem"'],
    [page({ Problem: '<!-- later -->', Other: 'Text' }), 'the section "Problem" is empty'],
    [page({ Problem: 'Owner: TBD' }), 'notes.md:5: placeholder text'],
    [page({ Problem: '<<<<<<< HEAD\nOurs\n=======\nTheirs\n>>>>>>> other' }), 'notes.md:5: unresolved merge conflict'],
    [page({ Problem: 'For [insert customer].' }), 'placeholder text'],
  ];
  for (const [content, fault] of cases) {
    const result = await review(ws.write({ [file]: content }));
    expect(result).toMatchObject({ exitCode: 1, verdict: 'FAIL', details: { 'notes.md': expect.stringContaining(fault) } });
  }
  ws.write({ [file]: page({ Problem: 'The todo list shows `TODO` and [your cart](cart.md).\n\n```\n// TODO\n```' }) });
  const before = ws.snapshot();
  expect(await review(ws)).toMatchObject({ exitCode: 0, verdict: 'PASS' });
  expect(ws.snapshot()).toEqual(before);
});

test('commands, tasks, globs and greps of the diff give PASS, WARN or FAIL', async () => {
  const ws = fresh().configure({ tasks: { test: 'node -e "console.log(\'boom\'); process.exit(3)"' } });
  const api = ws.at('backend/api');
  api.commit({ 'old.js': 'console.log("old")\n' });
  const { id } = await startOwn(
    ws,
    { gate: 'flexible' },
    [
      { id: 'env', command: 'node -e "fs.writeFileSync(\'seen\', process.env.METAREPO_WORK_ID)"' },
      { id: 'tests', task: 'test' },
      { id: 'lint', task: 'lint' },
      { id: 'hangs', command: 'node -e "setInterval(Date, 1000)"', timeout: 0.3, blocking: false },
      { id: 'has-test', glob: '**/*.test.js', in: 'changes' },
      { id: 'no-readme', glob: 'README.md', expect: 'absent' },
      { id: 'logs', grep: 'console\\.log', files: ['*.js', '!*.test.js'] },
      { id: 'flag', grep: '(?i)FEATURE_flag', expect: 'present' },
      { id: 'other-file', artifact: '/docs/nope.md', blocking: false },
    ],
    '--repo',
    'api,web',
  );
  api.commit({ 'old.js': 'console.log("old")\n++ b/x\nconsole.log("new")\n' });
  api.write({ 'src/é b.js': 'feature_flag\nconsole.log(1)\n', 'src/a.test.js': 'console.log(1)\n' });
  const { status, details } = await review(ws);
  expect(status).toEqual({
    env: 'PASS',
    tests: 'FAIL',
    lint: 'WARN',
    hangs: 'WARN',
    'has-test': 'PASS',
    'no-readme': 'FAIL',
    logs: 'FAIL',
    flag: 'PASS',
    'other-file': 'WARN',
  });
  expect(ws.read('seen')).toBe(id);
  expect(details.tests).toMatch(/exited with 3 in backend\/api\.\n {2}boom$/);
  expect(details.hangs).toContain('was stopped after 0.3 s');
  expect(details.logs).toBe('backend/api/old.js:3: console.log("new")\nbackend/api/src/é b.js:2: console.log(1)');
});

test("the diff holds this work's merged commits, and not a teammate's that a pull brought in", async () => {
  const ws = fresh();
  await startOwn(ws, { gate: 'flexible' }, [{ id: 'marks', grep: 'MARK' }], '--repo', 'api');
  const api = ws.at('backend/api');
  api.commit({ 'mine.js': 'MARK\n' });
  api.withEnv({ GIT_AUTHOR_NAME: 'Other' }).commit({ 'theirs.js': 'MARK\n' });
  api.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  api.git('switch', '--quiet', '-c', 'more');
  api.commit({ 'branch.js': 'MARK\n' });
  expect((await review(ws)).details.marks).toBe('backend/api/branch.js:1: MARK\nbackend/api/mine.js:1: MARK');

  // `origin` may be someone's stale fork.
  api.git('remote', 'rename', 'origin', 'upstream');
  api.git('remote', 'add', 'origin', ws.path('fork.git'));
  expect((await review(ws)).details.marks).not.toContain('theirs.js');
  await ws.ok('work', 'log', 'On a branch now');
  api.git('switch', '--quiet', 'main');
  expect((await review(ws)).details['work-branches']).toContain('backend/api lacks 1 commit of more');
  ws.write({ 'backend/api': null });
  expect(await review(ws)).toMatchObject({
    verdict: 'FAIL',
    details: { marks: expect.stringContaining('Not cloned here: backend/api') },
  });
});

test('a judgement is pending until a reviewer makes it, and again when its subject changes', async () => {
  const ws = fresh();
  const items = [
    { id: 'clear', judgement: 'Is it clear?' },
    { id: 'correct', judgement: 'Is it right?', about: 'changes' },
    { ...FAILS, blocking: false },
  ];
  const { folder } = await startOwn(ws, { gate: 'flexible', ...NOTES }, items, '--repo', 'api');
  ws.write({ [`${folder}/notes.md`]: WRITTEN, 'backend/api/a.js': '1\n' });
  expect(await review(ws)).toMatchObject({ exitCode: 1, verdict: 'PENDING', error: { code: 'gate-pending' } });
  expect((await ws.json('work', 'judge', 'clear', 'pass')).error.message).toContain('needs --reason');
  expect((await ws.json('work', 'judge', 'fails', 'pass', '--reason', 'x')).error.code).toBe('unknown-check');
  await judge(ws, 'clear', 'fail');
  await judge(ws, 'correct');
  expect(await review(ws)).toMatchObject({ verdict: 'FAIL', details: { clear: 'gate-reviewer: I read it' } });
  const actions = async () => (await ws.json('work', 'resume')).actions.slice(0, -1);
  expect(await actions()).toEqual(['Settle clear, which failed. gate-reviewer: I read it']);
  await judge(ws, 'clear', 'warn');
  ws.at('backend/api').commit();
  expect(await review(ws)).toMatchObject({ exitCode: 0, status: { clear: 'WARN', correct: 'PASS' } });
  ws.write({ 'backend/api/a.js': '2\n' });
  expect((await review(ws)).status).toMatchObject({ clear: 'WARN', correct: 'PENDING' });
  expect(await actions()).toEqual([expect.stringContaining('Have a reviewer judge correct:')]);
  ws.write({ [`${folder}/notes.md`]: `${WRITTEN}More.\n` });
  expect((await review(ws)).status.clear).toBe('PENDING');
});

test('strict: no override, and only a person at a terminal approves a gate that passes', async () => {
  const ws = fresh();
  const { id, folder } = await startOwn(ws, { gate: 'strict', ...NOTES });
  expect((await ws.json('work', 'advance', '--override', '--reason', 'Late')).error.code).toBe('no-override');
  expect(await approve(ws)).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('did not pass') });
  ws.write({ [`${folder}/notes.md`]: WRITTEN });
  expect(await ws.json('work', 'advance', '--yes')).toMatchObject({
    exitCode: 1,
    advanced: false,
    error: { code: 'needs-approval' },
  });
  const refusals = [
    ws.spawn(process.execPath, [CLI, 'work', 'approve', id], { input: 'y' }),
    approve(ws, ['--yes']),
    approve(ws.withEnv({ CODEX_THREAD_ID: '1' })),
  ];
  for (const refusal of refusals)
    expect(await refusal).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('takes a person') });
  expect((await approve(ws, [], 'n')).exitCode).toBe(1);
  expect((await ws.json('work', 'done')).error.code).toBe('unfinished');
  expect(stateOf(ws, folder).phases).toHaveLength(1);

  expect((await approve(ws)).exitCode).toBe(0);
  const time = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(await ws.json('work', 'status')).toMatchObject({
    phase: 'two',
    phaseLog: [{ phase: 'one', started: time, ended: time, approver: 'Test' }, { phase: 'two' }],
    artifacts: [{ name: 'notes.md', status: 'approved', version: 1 }],
  });
});

test('editing an approved artifact returns it to draft, until a person approves the new version', async () => {
  const ws = fresh();
  const { folder } = await startOwn(ws, { gate: 'strict', ...NOTES });
  const file = `${folder}/notes.md`;
  await approve(ws.write({ [file]: WRITTEN }));
  const artifact = async () => (await ws.json('work', 'status')).artifacts[0];
  ws.write({ [file]: SAVED_FORMS[1][1](WRITTEN) });
  expect(await artifact()).toMatchObject({ status: 'approved', version: 1 });
  ws.write({ [file]: `${WRITTEN}\nTODO\n` });
  expect(await artifact()).toMatchObject({ status: 'draft', version: 2 });
  expect((await review(ws)).status).toEqual({ 'approved-artifacts': 'FAIL' });
  expect((await approve(ws, ['--artifact', 'notes.md'])).exitCode).toBe(1);
  expect((await approve(ws.write({ [file]: `${WRITTEN}\nOnly on Mondays.\n` }), ['--artifact', 'notes.md'])).exitCode).toBe(0);
  expect(await artifact()).toMatchObject({ status: 'approved', version: 2 });

  await ws.ok('work', 'reopen', 'one', '--reason', 'Wrong problem');
  expect(await ws.json('work', 'status')).toMatchObject({ phase: 'one', artifacts: [{ status: 'draft', version: 2 }] });
  expect(ws.read(file)).toContain('Mondays');
});

test('flexible: goes on over warnings, and over a failure only with a recorded reason', async () => {
  const ws = fresh();
  const { path, folder } = await startOwn(ws, { gate: 'flexible', ...NOTES }, [FAILS]);
  expect(await ws.json('work', 'advance')).toMatchObject({ exitCode: 1, advanced: false, phase: 'one' });
  expect((await ws.json('work', 'advance', '--override')).exitCode).toBe(2);
  expect(await ws.json('work', 'advance', '--override', '--reason', 'Known gap')).toMatchObject({ ok: true, phase: 'two' });
  expect(stateOf(ws, folder).phases[0]).toMatchObject({
    outcome: 'overridden',
    reason: 'Known gap',
    by: 'Test',
    unmet: ['notes.md', 'fails'],
  });
  expect(stateOf(ws, folder).artifacts).toBeUndefined();
  expect(ws.read(path)).toContain('Overrode the gate of one. Not met: notes.md, fails. Why: Known gap');
  await ws.ok('work', 'done', '--abandon', '--reason', 'Cancelled');
  await startOwn(ws, { gate: 'flexible' }, [{ ...FAILS, blocking: false }]);
  expect(await ws.json('work', 'advance')).toMatchObject({ ok: true, verdict: 'WARN', phase: 'two' });
});

test('auto goes on and reports, and a hotfix has no gate at all', async () => {
  const ws = fresh();
  const { folder } = await startOwn(ws, { gate: 'auto' }, [FAILS]);
  expect((await review(ws)).exitCode).toBe(1);
  expect(await ws.json('work', 'advance')).toMatchObject({ ok: true, verdict: 'FAIL', phase: 'two' });
  expect(stateOf(ws, folder).phases[0]).toMatchObject({ outcome: 'reported', unmet: ['fails'] });
  const { id } = await start(ws, 'Down', '--protocol', 'hotfix');
  expect(await ws.json('work', 'done', id)).toMatchObject({ ok: true, outcome: 'done' });
});

test('a gate does not pass what changed while it was being checked', async () => {
  const ws = fresh();
  const edit = "node -e \"fs.appendFileSync('notes.md', 'More')\"";
  const { folder } = await startOwn(ws, { gate: 'flexible', ...NOTES }, [{ id: 'edits', command: edit, in: 'item' }]);
  ws.write({ [`${folder}/notes.md`]: WRITTEN });
  expect((await ws.json('work', 'advance')).error.code).toBe('changed-meanwhile');
});

test('hints report file and line; only an enforced one, on a new line, fails a strict gate; a slow one is named', async () => {
  const ws = fresh();
  const entry = (id: string, hint: string, more = '') =>
    `  - { id: ${id}, description: Bad ${id}, detection_hint: '${hint}'${more} }\n`;
  const memory = (...entries: string[]) => ws.write({ '.ai/memory/anti-patterns.yaml': `anti_patterns:\n${entries.join('')}` });
  const api = ws.at('backend/api');
  api.commit({ 'a.js': 'eval(old)\n' });
  await startOwn(ws, { gate: 'strict' }, [
    { id: 'memory', builtin: 'memory' },
    { id: 'secrets', builtin: 'secrets', blocking: false },
  ]);
  api.write({ 'a.js': `eval(old)\nsleep(1)\n${'a'.repeat(60)}!\n`, 'key.js': `const token = '${new Fakes().github()}';\n` });
  const enforced = ', enforcement: gate';
  memory(
    entry('ap-001', 'eval\\(', enforced),
    entry('ap-002', 'sleep'),
    entry('ap-003', 'sleep', `${enforced}, phases: [two]`),
    entry('ap-004', 'sleep', `${enforced}, applies_to: "repo:web"`),
    entry('ap-005', 'sleep', `${enforced}, status: candidate`),
    entry('ap-006', '^(a+)+$'),
  );
  const advisory = await review(ws);
  expect(advisory).toMatchObject({ exitCode: 0, status: { memory: 'WARN', secrets: 'WARN' } });
  expect(advisory.details.memory.split('\n')).toEqual([
    'backend/api/a.js:1: ap-001: Bad ap-001 [not new]',
    'backend/api/a.js:2: ap-002: Bad ap-002',
    'backend/api/a.js:2: ap-003: Bad ap-003',
    'The hint of ap-006 was too slow and was stopped, so nothing was checked with it.',
  ]);
  expect(advisory.details.secrets).toMatch(/^backend\/api\/key.js:1: looks like a secret \([\w-]+\)\.$/);
  expect((await review(memory(entry('ap-001', 'sleep', enforced)))).status.memory).toBe('FAIL');
  ws.edit('.ai/protocols/own.yaml', (text) => text.replace('strict', 'flexible'));
  expect((await review(ws)).status.memory).toBe('WARN');
});

test('the Stop hook is opt-in, and sends an agent back once', async () => {
  const ws = fresh({ withRuntime: true });
  const { id, folder } = await startOwn(ws, { gate: 'strict', ...NOTES });
  expect(ws.readJson('.claude/settings.json').hooks.Stop).toBeUndefined();
  await ws.ok('add', 'flow', '--stop-hook');
  const { command } = ws.readJson('.claude/settings.json').hooks.Stop[0].hooks[0];
  const stop = async (event: object) => {
    const { stdout, exitCode } = await ws.spawn(command, [], { shell: true, input: JSON.stringify(event) });
    expect(exitCode).toBe(0);
    return JSON.parse(stdout);
  };
  expect(await stop({ session_id: 'a', stop_hook_active: true })).toEqual({});
  expect(await stop({ session_id: 'a' })).toEqual({
    decision: 'block',
    reason: expect.stringContaining(`${id}/notes.md is still the untouched`),
  });
  expect(await stop({ session_id: 'a' })).toEqual({});
  ws.write({ [`${folder}/notes.md`]: WRITTEN });
  expect(await stop({ session_id: 'b' })).toEqual({});
  ws.write({ '.ai/protocols/own.yaml': 'phases: [' });
  expect(await stop({ session_id: 'c' })).toEqual({ systemMessage: expect.stringContaining('own.yaml') });
});
