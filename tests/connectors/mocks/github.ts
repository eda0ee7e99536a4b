import * as hosted from './hosted.js';
import { linkedPage, mockServer, notFound, prefixed, Reply, type Routes } from './server.js';

const TOKEN = 'github-test-credential';
const WEB = 'https://github.example.com';
const comment = (body: string, id: number, more = {}) => ({
  id,
  body,
  user: { login: 'lee' },
  created_at: hosted.timeOf(id),
  ...more,
});

const pull = (path: string, request: hosted.MockRequest) => ({
  number: request.number,
  title: request.title,
  body: request.description ?? null,
  state: request.state === 'merged' || request.state === 'closed' ? 'closed' : 'open',
  draft: false,
  user: { login: 'mia' },
  requested_reviewers: (request.reviewers ?? [])
    .filter((name) => !request.approvedBy?.includes(name))
    .map((login) => ({ login })),
  head: { ref: hosted.branchOf(request), sha: hosted.commitOf(hosted.branchOf(request)) },
  base: { ref: 'main' },
  updated_at: hosted.timeOf(request.number),
  merged_at: request.state === 'merged' ? hosted.timeOf(request.number) : null,
  html_url: `${WEB}/${path}/pull/${request.number}`,
});

const run = (each: hosted.MockPipeline) => ({
  id: each.id,
  name: 'CI',
  workflow_id: 1,
  event: 'push',
  head_branch: each.branch,
  head_sha: hosted.commitOf(each.branch),
  status: 'completed',
  conclusion: hosted.hasFailed(each) ? 'failure' : 'success',
});

const repository = (path: string, repo: hosted.MockRepo) => ({
  full_name: path,
  description: repo.description ?? null,
  default_branch: 'main',
  ssh_url: repo.git ?? `git@github.example.com:${path}.git`,
  clone_url: repo.git ?? `${WEB}/${path}.git`,
  topics: repo.topics ?? [],
  archived: !!repo.archived,
  fork: !!repo.fork,
  size: repo.committed === null ? 0 : 10,
  pushed_at: repo.active ?? hosted.committedAt(repo) ?? new Date().toISOString(),
});

/** An Enterprise Server. `settings` is its section of env.json. "mia" and "lee" are users, and other owners organisations. */
export async function mockGithub(repos: hosted.MockRepos = {}, { pageSize = 2 } = {}) {
  const page = (request, items?: unknown[], key?: string) =>
    items && linkedPage(request, items, pageSize, (found) => (key ? { total_count: items.length, [key]: found } : found));
  const requestOf = (path: string, number: string) => hosted.byNumber(repos[path].requests, number);
  function reposOf(request, owner: string) {
    const found = Object.entries(repos).filter(([path]) => path.startsWith(`${owner}/`));
    return found.length > 0
      ? page(
          request,
          found.map(([path, repo]) => repository(path, repo)),
        )
      : undefined;
  }
  // Logs are served from another origin, which must not be sent the token.
  const storage = await mockServer({ 'GET /:path/:id': (_, path, id) => hosted.jobOf(repos[path], id)?.log });

  const ofRepo: Routes = {
    'GET ': (_, path) => repository(path, repos[path]),
    'GET /commits'(_, path) {
      const date = hosted.committedAt(repos[path]);
      return date ? [{ commit: { committer: { date } } }] : new Reply(409, { message: 'Git Repository is empty.' });
    },
    'GET /pulls'(request, path) {
      const { head, state } = request.query;
      const found = (repos[path].requests ?? []).map((each) => pull(path, each));
      return page(
        request,
        found.filter(
          (each) => [undefined, `${path.split('/')[0]}:${each.head.ref}`].includes(head) && ['all', each.state].includes(state),
        ),
      );
    },
    'POST /pulls': ({ body }, path) =>
      new Reply(
        201,
        pull(path, hosted.addRequest(repos[path], { title: body.title, description: body.body, branch: body.head })),
      ),
    'POST /pulls/:number/requested_reviewers': ({ body: { reviewers } }, path, number) =>
      reviewers.every((name: string) => hosted.USERS.includes(name))
        ? new Reply(201, pull(path, Object.assign(requestOf(path, number), { reviewers })))
        : new Reply(422, { message: 'Reviews may only be requested from collaborators.' }),
    'GET /pulls/:number': (_, path, number) => requestOf(path, number) && pull(path, requestOf(path, number)),
    'GET /pulls/:number/files': (request, path, number) =>
      page(
        request,
        Object.entries(requestOf(path, number).files ?? {}).map(([filename, diff]) => ({
          filename,
          status: 'modified',
          patch: diff || undefined,
        })),
      ),
    'GET /pulls/:number/reviews': (request, path, number) =>
      page(
        request,
        (requestOf(path, number).approvedBy ?? []).flatMap((login) =>
          ['CHANGES_REQUESTED', 'APPROVED', 'COMMENTED'].map((state) => ({ user: { login }, state, body: '' })),
        ),
      ),
    'GET /pulls/:number/comments'(request, path, number) {
      const comments = (requestOf(path, number).threads ?? []).flatMap(({ bodies, ...place }, thread) =>
        bodies.map((body, index) =>
          comment(body, 100 * (thread + 1) + index, { ...place, in_reply_to_id: index ? 100 * (thread + 1) : undefined }),
        ),
      );
      return page(request, comments);
    },
    'GET /issues/:number'(_, path, number) {
      const issue = hosted.byNumber(repos[path].issues, number);
      const fields = issue && { number: issue.number, title: issue.title, body: issue.description ?? null };
      return issue && { ...fields, state: 'open', user: { login: 'mia' }, html_url: `${WEB}/${path}/issues/${number}` };
    },
    'GET /issues/:number/comments': (request, path, number) =>
      page(
        request,
        ((requestOf(path, number) ?? hosted.byNumber(repos[path].issues, number))?.comments ?? []).map((body, id) =>
          comment(body, id),
        ),
      ),
    'GET /actions/runs'(request, path) {
      const { branch, head_sha } = request.query;
      const runs = (repos[path].pipelines ?? []).map(run);
      return page(
        request,
        runs.filter((each) => [undefined, each.head_branch].includes(branch) && [undefined, each.head_sha].includes(head_sha)),
        'workflow_runs',
      );
    },
    'GET /actions/runs/:id': (_, path, id) => repos[path].pipelines?.map(run).find((each) => each.id === Number(id)),
    'GET /actions/runs/:id/jobs'(request, path, id) {
      const jobs = repos[path].pipelines
        ?.find((each) => each.id === Number(id))
        ?.jobs.map(({ id: job, name, failed }) => {
          const progress = { status: 'completed', conclusion: failed ? 'failure' : 'success' };
          return { id: job, name, ...progress, steps: [{ name: 'npm test', ...progress }] };
        });
      return page(request, jobs, 'jobs');
    },
    'GET /actions/jobs/:id/logs': (_, path, id) =>
      new Reply(302, '', { location: `${storage.url}/${encodeURIComponent(path)}/${id}?sig=1` }),
  };
  const joinOwner = Object.entries(ofRepo).map(([pattern, handler]) => [
    pattern,
    (request, owner, name, ...rest) => handler(request, `${owner}/${name}`, ...rest),
  ]);
  const routes = prefixed('/api/v3', {
    'GET /user': () => ({ login: 'mia' }),
    'GET /user/repos': (request) => reposOf(request, 'mia'),
    'GET /users/:name/repos': reposOf,
    'GET /orgs/:org/repos': (request, org) => (hosted.USERS.includes(org) ? undefined : reposOf(request, org)),
    'GET /search/issues'(request) {
      const [, words, scope] = /^"(.*)" in:title,body is:pull-request (?:repo|user):(\S+)$/.exec(request.query.q) ?? [];
      const hits = Object.entries(repos).flatMap(([path, { requests = [] }]) =>
        requests
          .filter((each) => `${path}/`.startsWith(`${scope}/`) && hosted.mentions(each, words))
          .map(({ number, title, description }) => ({
            number,
            title,
            body: description,
            repository_url: `${WEB}/api/v3/repos/${path}`,
          })),
      );
      return page(request, hits, 'items');
    },
    ...prefixed('/repos/:owner/:name', Object.fromEntries(joinOwner)),
  });
  const server = await mockServer(routes, ({ path, headers }) => {
    if (headers.authorization && headers.authorization !== `Bearer ${TOKEN}`)
      return new Reply(401, { message: 'Bad credentials' });
    const named = /\/v3\/repos\/([^/]+\/[^/]+)/.exec(path)?.[1];
    return named && !repos[named] ? notFound() : undefined;
  });
  return { ...server, repos, storage, settings: { baseUrl: server.url, token: TOKEN, gitHosts: ['github.example.com'] } };
}
