import { describe, expect, test } from 'vitest';
import { Fakes } from '../../scripts/bench/redaction/fakes.js';
import { mockGithub } from '../connectors/mocks/github.js';
import { mockGitlab } from '../connectors/mocks/gitlab.js';
import type { MockRepos } from '../connectors/mocks/hosted.js';
import { mockJira } from '../connectors/mocks/jira.js';
import { Reply } from '../connectors/mocks/server.js';
import { mockService, useModel } from '../model/setup.js';
import { sandbox } from '../support/sandbox.js';
import { isAboutRepo, numberedLines, teach } from './setup.js';

const added = (lines: string[]) => ['@@ -0,0 +1 @@', ...lines.map((line) => `+${line}`)].join('\n');
const HOSTS = { github: mockGithub, gitlab: mockGitlab };

async function hostedWorkspace(host: string, repos: MockRepos, issues = {}) {
  const service = await mockService();
  teach(service);
  const entries = ['shop', 'web'].map((name) => ({ name, ciProject: `acme/${name}` }));
  const ws = useModel(await sandbox().workspace({ apps: entries }, '--no-setup'), service);
  const [code, jira] = [
    await HOSTS[host]({ 'acme/shop': {}, 'acme/web': {}, ...repos }, { pageSize: 50 }),
    await mockJira(issues),
  ];
  return { service, code, jira, ws: ws.write({ '.ai/connectors/env.json': { [host]: code.settings, jira: jira.settings } }) };
}

describe.each(Object.keys(HOSTS))('%s', (host) => {
  const sign = host === 'github' ? '#' : '!';

  test("finds a Jira ticket's requests by title and by branch, and sends what they hold", async () => {
    const secret = new Fakes().github();
    const files = {
      'package-lock.json': added(numberedLines('lock', 50)),
      '.env': added(['PLAIN=withheld-value']),
      'config.yml': added([`password: Zq8vR2mK9xLp4Tw7 # ${'x '.repeat(472)}${secret}`]),
      'src/cart.ts': added(numberedLines('code', 600)),
    };
    const threads = [{ path: 'src/cart.ts', line: 3, bodies: ['Take the lock first', `Done, with ${secret}`] }];
    const { ws, service } = await hostedWorkspace(
      host,
      {
        'acme/shop': {
          requests: [
            { number: 1, title: 'ABC-560 Lock the cart', description: 'Two tabs raced.', state: 'merged', files, threads },
            { number: 2, title: 'abc 560 follow-up', state: 'merged' },
            { number: 3, title: 'ABC-5601 Other work', branch: 'ABC-5601', description: 'Unlike ABC-560.' },
            { number: 4, title: 'XABC-560 Another project' },
            { number: 5, title: 'ABC-560 Abandoned attempt', state: 'closed' },
          ],
        },
        'acme/web': {
          requests: [{ number: 9, title: 'Show the error', branch: 'feature/ABC/560-banner', comments: ['Looks good'] }],
        },
      },
      { 'ABC-560': { summary: 'Cart empties | sometimes', description: 'It loses items.', comments: ['Only with two tabs'] } },
    );
    const { tickets, repos, usage } = await ws.json('intel', 'abc-560,https://jira.example.com/browse/ABC-560');
    expect(tickets[0].requests.map(({ repo, ref }) => repo + ref)).toEqual(
      ['shop 1', 'shop 2', 'shop 5', 'web 9'].map((name) => name.replace(' ', sign)),
    );
    expect([usage.calls, repos.map(({ outcome }) => outcome)]).toEqual([3, ['updated', 'updated']]);

    const [{ prompt, body }, ...aboutRepos] = service.calls;
    expect(body).toHaveProperty('response_format.json_schema.schema.required');
    for (const text of [
      'It loses items.',
      'Only with two tabs',
      'Two tabs raced.',
      'On src/cart.ts:3\nComment: Take the lock first',
      'Looks good',
    ])
      expect(prompt).toContain(text);
    expect(prompt).toContain(
      '+code 497\n[diff cut: 103 more lines]\n=== package-lock.json (modified)\n[diff cut: 51 more lines]',
    );
    for (const hidden of [secret.slice(0, 12), 'withheld-value', 'Zq8vR2mK9xLp4Tw7'])
      expect(JSON.stringify(service.calls)).not.toContain(hidden);
    expect(aboutRepos.find(({ repo }) => repo === 'shop').prompt).not.toContain('Abandoned');

    const page = ws.read('docs/intel/tickets/ABC-560.md');
    expect(page.match(/^#.*/gm)).toEqual([
      '# ABC-560: Cart empties \\| sometimes',
      ...['Intent', 'What changed', 'Areas touched', 'Intent against implementation', 'Insights', 'Confidence', 'Sources'].map(
        (title) => `## ${title}`,
      ),
    ]);
    expect(page).toContain('**high**. The ticket is clear. Long diffs were cut.');
    expect(ws.read('docs/intel/repos/web.md')).toMatch(
      /\| \[ABC-560\]\(\.\.\/tickets\/ABC-560\.md\) \| 2026-03-04 \| .*\/9\) \(open\)/,
    );
  });

  test("reads the host's own issues, whose number means nothing in another repo", async () => {
    const { ws, service } = await hostedWorkspace(host, {
      'acme/shop': {
        issues: [{ number: 12, title: 'Slow checkout', comments: ['Since Monday'] }],
        requests: [
          { number: 20, title: 'Add an index', description: 'Fixes #12' },
          { number: 21, title: 'Cache it', branch: '12-cache' },
          { number: 22, title: 'Fix #120', description: 'See acme/web#12' },
        ],
      },
      'acme/web': {
        requests: [
          { number: 30, title: 'Fix #12' },
          { number: 31, title: 'Spinner', description: 'Part of acme/shop#12' },
        ],
      },
    });
    const { tickets } = await ws.json('intel', 'shop#12');
    expect(tickets).toMatchObject([{ ticket: 'shop#12', outcome: 'updated', file: 'docs/intel/tickets/shop-issue-12.md' }]);
    expect(tickets[0].requests.map(({ ref }) => ref.slice(1))).toEqual(['20', '21', '31']);
    expect(service.calls[0].prompt).toContain('Since Monday');
    expect(await ws.json('intel', '12')).toMatchObject({ exitCode: 2, error: { code: 'invalid-ticket' } });
  });
});

test('--jql takes its tickets from Jira, --no-ticket leaves Jira alone, and one failure stops no other ticket', async () => {
  const requests = [1, 2, 9].map((number) => ({ number, title: `ABC-${number} Work`, state: 'merged' as const }));
  const issues = { 'ABC-2': { summary: 'Second' }, 'ABC-1': { summary: 'First' }, 'ABC-3': { summary: 'Needed no code' } };
  const { ws, service, jira, code } = await hostedWorkspace('github', { 'acme/shop': { requests } }, issues);
  const outcomes = ({ tickets }) => tickets.map(({ ticket, outcome }) => `${ticket} ${outcome}`);
  const before = ws.snapshot();
  expect(await ws.json('intel', '--jql', 'project = ABC', '--dry-run')).toMatchObject({ ok: true, estimate: { calls: 4 } });
  expect([service.calls, ws.snapshot()]).toEqual([[], before]);

  const result = await ws.json('intel', 'ABC-9', '--jql', 'project = ABC');
  expect([result.exitCode, ...outcomes(result)]).toEqual([1, 'ABC-9 failed', 'ABC-2 updated', 'ABC-1 updated', 'ABC-3 skipped']);
  expect(ws.read('docs/intel/repos/shop.md').match(/^\| \[ABC-\d/gm)).toEqual(['| [ABC-1', '| [ABC-2']);

  code.fail(new Reply(401, { message: 'Bad credentials' }), { when: /files/ });
  expect(outcomes(await ws.json('intel', 'ABC-9', '--no-ticket'))).toEqual(['ABC-9 failed']);
  expect(ws.exists('docs/intel/tickets/ABC-9.md')).toBe(false);
  jira.requests.length = 0;
  service.take();
  expect(outcomes(await ws.json('intel', 'ABC-9', 'ABC-1', '--no-ticket'))).toEqual(['ABC-9 updated', 'ABC-1 unchanged']);
  expect([jira.requests, service.calls.map(isAboutRepo)]).toEqual([[], [false, true]]);
});
