// What the GitHub and GitLab mocks are filled with, so that one test can run against both.

export interface MockRequest {
  number: number;
  title: string;
  branch?: string;
  description?: string;
  state?: 'open' | 'merged' | 'closed';
  /** Diffs by path. An empty one stands for a file that is too large. */
  files?: Record<string, string>;
  comments?: string[];
  /** Comments on a line, each with its replies. */
  threads?: { path: string; line: number; bodies: string[] }[];
  reviewers?: string[];
  approvedBy?: string[];
}

export interface MockPipeline {
  id: number;
  branch: string;
  jobs: { id: number; name: string; failed?: boolean; log?: string }[];
  /** GitLab only: the id of the pipeline that it triggers. */
  child?: number;
}

export interface MockRepo {
  description?: string;
  /** Its clone URL. */
  git?: string;
  archived?: boolean;
  fork?: boolean;
  topics?: string[];
  /** Its last commit. Null for an empty repo. Default: now. */
  committed?: string | null;
  /** Its last activity of any kind. Default: `committed`. */
  active?: string;
  /** Newest first. */
  requests?: MockRequest[];
  issues?: { number: number; title: string; description?: string; comments?: string[] }[];
  /** Newest first. */
  pipelines?: MockPipeline[];
}

/** By path on the host, such as acme/shop. */
export type MockRepos = Record<string, MockRepo>;

export const USERS = ['mia', 'lee', 'kim'];
export const branchOf = (request: MockRequest) => request.branch ?? `branch-${request.number}`;
export const commitOf = (branch: string) => `commit-of-${branch}`;
export const timeOf = (number: number) => new Date(Date.UTC(2026, 2, 4, 10, number)).toISOString();
export const committedAt = ({ committed }: MockRepo) => (committed === undefined ? new Date().toISOString() : committed);
export const hasFailed = ({ jobs }: MockPipeline) => jobs.some(({ failed }) => failed);
export const byNumber = <Item extends { number: number }>(items: Item[] | undefined, number: string) =>
  items?.find((item) => item.number === Number(number));
export const jobOf = (repo: MockRepo, id: string) =>
  repo.pipelines?.flatMap(({ jobs }) => jobs).find((job) => job.id === Number(id));

/** As both hosts' searches do: every word, anywhere in the title or description, and never in the branch. */
export const mentions = ({ title, description }: MockRequest, words: string) =>
  words.split(' ').every((word) => `${title} ${description ?? ''}`.toLowerCase().includes(word.toLowerCase()));

export function addRequest(repo: MockRepo, request: Omit<MockRequest, 'number'>) {
  repo.requests = [{ number: 100 + (repo.requests?.length ?? 0), ...request }, ...(repo.requests ?? [])];
  return repo.requests[0];
}
