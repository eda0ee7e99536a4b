import * as hosted from './hosted.js';
import { linkedPage, mockServer, notFound, prefixed, Reply, type Routes } from './server.js';

const TOKEN = 'gitlab-test-credential';
const WEB = 'https://gitlab.example.com';
const user = (username: string) => ({ id: hosted.USERS.indexOf(username) + 1, username });
const note = (body: string, more = {}) => ({ body, system: false, author: user('lee'), created_at: hosted.timeOf(1), ...more });

const mergeRequest = (path: string, request: hosted.MockRequest) => ({
  id: 9000 + request.number,
  iid: request.number,
  title: request.title,
  description: request.description ?? null,
  state: request.state === 'merged' || request.state === 'closed' ? request.state : 'opened',
  draft: request.title.startsWith('Draft:'),
  source_branch: hosted.branchOf(request),
  target_branch: 'main',
  sha: hosted.commitOf(hosted.branchOf(request)),
  author: user('mia'),
  reviewers: (request.reviewers ?? []).map(user),
  updated_at: hosted.timeOf(request.number),
  merged_at: request.state === 'merged' ? hosted.timeOf(request.number) : null,
  web_url: `${WEB}/${path}/-/merge_requests/${request.number}`,
});

const pipeline = (each: hosted.MockPipeline) => ({
  id: each.id,
  project_id: 4,
  ref: each.branch,
  sha: hosted.commitOf(each.branch),
  status: hosted.hasFailed(each) || each.child ? 'failed' : 'success',
});

const discussions = ({ comments = [], threads = [] }: Pick<hosted.MockRequest, 'comments' | 'threads'>) => [
  { notes: [note('added 1 commit', { system: true })] },
  ...comments.map((body) => ({ notes: [note(body)] })),
  ...threads.map(({ path, line, bodies }) => ({
    notes: bodies.map((body) =>
      note(body, { resolvable: true, resolved_at: null, position: { new_path: path, new_line: line } }),
    ),
  })),
];

const project = (path: string, repo: hosted.MockRepo) => ({
  path_with_namespace: path,
  description: repo.description ?? null,
  default_branch: 'main',
  ssh_url_to_repo: repo.git ?? `git@gitlab.example.com:${path}.git`,
  http_url_to_repo: repo.git ?? `${WEB}/${path}.git`,
  topics: repo.topics ?? [],
  archived: !!repo.archived,
  empty_repo: repo.committed === null,
  forked_from_project: repo.fork ? { id: 1 } : undefined,
  last_activity_at: repo.active ?? hosted.committedAt(repo) ?? new Date().toISOString(),
});

/** `settings` is its section of env.json. The namespace "mia" is a user's, and any other a group's. */
export async function mockGitlab(repos: hosted.MockRepos = {}, { pageSize = 2, prefix = '' } = {}) {
  const page = (request, items?: unknown[]) => items && linkedPage(request, items, pageSize);
  const requestOf = (path: string, iid: string) => hosted.byNumber(repos[path].requests, iid);
  const pipelineOf = (path: string, id: unknown) => repos[path].pipelines?.find((each) => each.id === Number(id));
  const pipelinesOn = (path: string, branch?: string) =>
    (repos[path].pipelines ?? []).filter((each) => each.branch === branch).map(pipeline);
  function projectsIn(request, owner: string) {
    const isBelow = (path: string) =>
      path.startsWith(`${owner}/`) && (request.query.include_subgroups || !path.includes('/', owner.length + 1));
    const found = Object.entries(repos).filter(([path]) => isBelow(path));
    return found.length > 0
      ? page(
          request,
          found.map(([path, repo]) => project(path, repo)),
        )
      : undefined;
  }

  const ofProject: Routes = {
    'GET ': (_, path) => project(path, repos[path]),
    'GET /repository/commits': (_, path) =>
      [hosted.committedAt(repos[path]) ?? []].flat().map((date) => ({ committed_date: date })),
    'GET /merge_requests'(request, path) {
      const { search, source_branch, state } = request.query;
      const found = (repos[path].requests ?? [])
        .filter((each) => !search || hosted.mentions(each, search))
        .map((each) => mergeRequest(path, each));
      return page(
        request,
        found.filter((each) => [undefined, each.source_branch].includes(source_branch) && ['all', each.state].includes(state)),
      );
    },
    'POST /merge_requests'({ body: { title, description, source_branch: branch, reviewer_ids } }, path) {
      const reviewers = reviewer_ids.map((id: number) => hosted.USERS[id - 1]);
      return new Reply(201, mergeRequest(path, hosted.addRequest(repos[path], { title, description, branch, reviewers })));
    },
    'GET /merge_requests/:iid': (_, path, iid) => requestOf(path, iid) && mergeRequest(path, requestOf(path, iid)),
    'GET /merge_requests/:iid/diffs': (request, path, iid) =>
      page(
        request,
        Object.entries(requestOf(path, iid).files ?? {}).map(([file, diff]) => ({ old_path: file, new_path: file, diff })),
      ),
    'GET /merge_requests/:iid/discussions': (request, path, iid) => page(request, discussions(requestOf(path, iid))),
    'GET /merge_requests/:iid/approvals': (_, path, iid) => ({
      approved: true,
      approved_by: (requestOf(path, iid).approvedBy ?? []).map((name) => ({ user: user(name) })),
    }),
    'GET /merge_requests/:iid/pipelines': (_, path, iid) => [
      ...pipelinesOn(path, `refs/merge-requests/${iid}/head`),
      ...pipelinesOn(path, hosted.branchOf(requestOf(path, iid))),
    ],
    'GET /issues/:iid'(_, path, iid) {
      const issue = hosted.byNumber(repos[path].issues, iid);
      return issue && { ...mergeRequest(path, issue), web_url: `${WEB}/${path}/-/issues/${iid}` };
    },
    'GET /issues/:iid/discussions': (request, path, iid) => page(request, discussions(hosted.byNumber(repos[path].issues, iid))),
    'GET /pipelines': (request, path) => page(request, pipelinesOn(path, request.query.ref)),
    'GET /pipelines/:id': (_, path, id) => pipelineOf(path, id) && pipeline(pipelineOf(path, id)),
    'GET /pipelines/:id/jobs'(request, path, id) {
      const jobs = pipelineOf(path, id).jobs.filter(({ failed }) => failed || request.query['scope[]'] !== 'failed');
      return page(
        request,
        jobs.map((job) => ({ id: job.id, name: job.name, stage: 'test', failure_reason: 'script_failure' })),
      );
    },
    'GET /pipelines/:id/bridges'(_, path, id) {
      const child = pipelineOf(path, pipelineOf(path, id).child);
      return child ? [{ id: 1, name: 'trigger', status: 'failed', downstream_pipeline: pipeline(child) }] : [];
    },
    'GET /jobs/:id/trace': (_, path, id) => hosted.jobOf(repos[path], id)?.log,
  };
  const routes = prefixed(`${prefix}/api/v4`, {
    'GET /user': () => user('mia'),
    'GET /users': ({ query }) => (hosted.USERS.includes(query.username) ? [user(query.username)] : []),
    'GET /groups/:group/projects': (request, group) => (group === 'mia' ? undefined : projectsIn(request, group)),
    'GET /users/:name/projects': projectsIn,
    ...prefixed('/projects/:project', ofProject),
  });
  const server = await mockServer(routes, ({ path, headers }) => {
    if (headers['private-token'] !== TOKEN)
      return new Reply(401, { error: 'invalid_token', error_description: 'Token is expired.' });
    const named = /\/v4\/projects\/([^/]+)/.exec(path)?.[1];
    return named && !repos[decodeURIComponent(named)] ? notFound() : undefined;
  });
  return { ...server, repos, settings: { baseUrl: server.url + prefix, token: TOKEN, gitHosts: ['gitlab.example.com'] } };
}
