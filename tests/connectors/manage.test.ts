import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { mockGithub } from './mocks/github.js';
import { mockGitlab } from './mocks/gitlab.js';
import { mockJira } from './mocks/jira.js';
import { mockLoki } from './mocks/loki.js';
import { mockMongodb } from './mocks/mongodb.js';
import { mockServer, Reply } from './mocks/server.js';
import { mockSlack } from './mocks/slack.js';
import { ENV_FILE, runConnector } from './support.js';

test('a skill comes when its connectors are there, and removing them all leaves the workspace as it was', async () => {
  const ws = await sandbox().workspace();
  expect((await ws.json('add', 'connector', 'jira')).skills).toEqual([]);
  expect(ws.exists('.ai/connectors/gitlab')).toBe(false);
  expect((await ws.json('add', 'connector', 'grafana,gitlab', 'own-service')).skills).toEqual(['debug-and-report', 'fix-ci']);
  expect(ws.read('AGENTS.md')).toContain('`grafana`: get-available, search-logs');
  expect(ws.exists('.claude/skills/debug-and-report/SKILL.md')).toBe(true);
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true, problems: [] });
  await ws.ok('remove', 'connector', 'jira', 'grafana', 'gitlab', 'own-service');
  expect(ws.git('status', '--porcelain')).toBe('');
});

test("the team's edits and credentials outlive adding again and removing", async () => {
  const ws = await sandbox().workspace();
  await ws.ok('add', 'connector', 'gitlab');
  const [script, other, skill] = [
    '.ai/connectors/gitlab/get-issue.mjs',
    '.ai/connectors/gitlab/get-job-log.mjs',
    '.ai/skills/fix-ci/SKILL.md',
  ];
  for (const file of [script, skill]) ws.edit(file, (text) => `${text}// Ours\n`);
  await ws.write({ [other]: null, [ENV_FILE]: {} }).ok('add', 'connector', 'gitlab');
  expect([ws.exists(other), ws.read(script).endsWith('// Ours\n')]).toEqual([true, true]);
  expect((await ws.json('remove', 'connector', 'gitlab')).error.code).toBe('unsaved-work');
  ws.commit();
  expect(ws.git('ls-files', ENV_FILE)).toBe('');
  expect((await ws.json('remove', 'connector', 'gitlab')).problems).toMatchObject([{ code: 'kept-edited' }]);
  expect([script, skill, ENV_FILE].map((file) => ws.exists(file))).toEqual([false, true, true]);
  for (const name of ['../x', 'shared']) expect((await ws.json('add', 'connector', name)).error.code).toBe('invalid-name');
});

test('a scaffolded connector works as it is, and doctor tries every login', async () => {
  const ws = await sandbox().workspace();
  await ws.ok('add', 'connector', 'jira', 'github', 'gitlab', 'grafana', 'slack', 'mongodb', 'status-page');
  const own = await mockServer({
    'GET /me': () => ({ name: 'mia' }),
    'GET /items/:id': (_, id) => ({ id }),
    'POST /items': ({ body }) => body,
  });
  const [jira, loki, gitlab] = [await mockJira(), await mockLoki(), await mockGitlab()];
  const sections = {
    jira: jira.settings,
    github: (await mockGithub()).settings,
    gitlab: gitlab.settings,
    grafana: { environments: { prod: loki.settings, dev: loki.settings } },
    slack: (await mockSlack()).settings,
    mongodb: { environments: { prod: (await mockMongodb({})).settings } },
  };
  const withOwn = ws
    .write({ [ENV_FILE]: sections })
    .withEnv({ STATUS_PAGE_BASE_URL: own.url, STATUS_PAGE_TOKEN: 'own-credential' });
  expect((await runConnector(withOwn, 'status-page/get-item', ['--id', 'a/b?c'])).item).toEqual({ id: 'a/b?c' });
  expect((await runConnector(withOwn, 'status-page/create-item', ['--title', 'x', '--dry-run'])).dryRun).toBe(true);
  expect(own.writes()).toEqual([]);

  const findings = async (...flags: string[]) =>
    (await withOwn.json('doctor', ...flags)).findings.map(({ level, message }) => `${level} ${message}`);
  expect(await findings()).toEqual([]);
  expect(jira.requests).toEqual([]);
  expect(await findings('--connectors')).toEqual([]);
  own.fail(new Reply(401, ''));
  gitlab.fail(new Reply(200, '<html>Sign in</html>'));
  sections.grafana.environments.dev = { ...loki.settings, password: 'expired-credential' };
  ws.write({ [ENV_FILE]: { ...sections, slack: undefined } }).configure({
    connectors: { jira: { token: 'committed-by-mistake' } },
  });
  expect(
    (await findings('--connectors')).filter((finding) => /connectors\.jira|^\S+ [a-z-]+( \(\w+\))?:/.test(finding)).sort(),
  ).toEqual([
    expect.stringMatching(/^error configs\/workspace.json holds "connectors.jira.token"/),
    expect.stringMatching(/^error gitlab: .*web page/),
    expect.stringMatching(/^error grafana \(dev\): .*401/),
    expect.stringMatching(/^error status-page: .*401/),
    expect.stringMatching(/^not-checked slack: /),
  ]);
});
