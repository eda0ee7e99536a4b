// Runs the stamped jobs' own scripts in bash, against a mock of the host. No CI service runs here.
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { mockGithub } from '../connectors/mocks/github.js';
import { mockGitlab } from '../connectors/mocks/gitlab.js';
import { asked, MODEL_ENV, modelWorkspace } from '../model/setup.js';

const HOSTS = {
  github: {
    mock: mockGithub,
    scripts: (ws) =>
      parse(ws.read('.github/workflows/metarepo-investigate.yml')).jobs.investigate.steps.flatMap(({ run }) => run ?? []),
    env: ({ baseUrl, token }) => ({
      GITHUB_SERVER_URL: baseUrl,
      GITHUB_API_URL: baseUrl,
      GITHUB_TOKEN: token,
      GITHUB_REPOSITORY_OWNER: 'acme',
    }),
  },
  gitlab: {
    mock: mockGitlab,
    scripts: (ws) => parse(ws.read('.gitlab/metarepo-investigate.yml'))['metarepo-investigate'].script,
    env: ({ baseUrl, token }, box) => ({
      ...{ CI_SERVER_URL: baseUrl, CI_SERVER_HOST: '127.0.0.1', GITLAB_TOKEN: token, CI_PROJECT_ROOT_NAMESPACE: 'acme' },
      ...{
        CI_PROJECT_URL: box.path('remotes/workspace'),
        CI_COMMIT_BRANCH: 'main',
        GITLAB_USER_NAME: 'CI',
        GITLAB_USER_EMAIL: 'ci@example.com',
      },
    }),
  },
};

test.each(Object.entries(HOSTS))('the daily %s job finds a new repo, pays only for it, and pushes', async (name, host) => {
  const { box, ws, service } = await modelWorkspace({ shop: undefined }, { one: [] });
  await ws.ok('add', 'ci', name, '--job', 'investigate');
  await ws.ok('investigate');
  ws.commit();
  service.take();
  const { settings } = await host.mock({
    'acme/shop': { git: box.remotes.shop.url },
    'acme/fresh': { git: box.remote('fresh').url },
  });
  const runJob = async (folder: string) => {
    const runner = box.share(ws, folder).withEnv({ ...MODEL_ENV, ...host.env(settings, box) });
    for (const script of host.scripts(ws)) {
      const { exitCode, all } = await runner.spawn('bash', ['-ec', script]);
      expect(exitCode, all).toBe(0);
    }
    ws.git('pull', '-q', '--ff-only');
    return ws.git('rev-parse', 'HEAD');
  };
  const first = await runJob('monday');
  expect(asked(service)).toEqual(['fresh:one']);
  expect(ws.read('docs/architecture/README.md')).toContain('fresh.arch.md');
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
  expect([await runJob('tuesday'), service.calls]).toEqual([first, []]);
});
