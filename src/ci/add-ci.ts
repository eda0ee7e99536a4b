import path from 'node:path';
import { listIfExists } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { ASSETS_FOLDER } from '../workspace/assets.js';
import { stampShipped } from '../workspace/stamp.js';
import { includeInPipeline } from './gitlab-include.js';

const JOB_FOLDERS: Record<string, string> = { github: '.github/workflows', gitlab: '.gitlab' };
const DEFAULT_JOB = 'check';

export interface AddCiOptions extends ChangeOptions {
  /** `github` or `gitlab`. */
  provider: string;
  /** Default: `check`. */
  job?: string[];
}

export interface CiJob {
  name: string;
  path: string;
}

function knownJobs(provider: string): string[] {
  const prefix = `ci-${provider}-`;
  return listIfExists(path.join(ASSETS_FOLDER, 'templates')).flatMap(({ name }) =>
    name.startsWith(prefix) ? name.slice(prefix.length) : [],
  );
}

export function stampCi(draft: Draft, provider: string, names: readonly string[] = []): CiJob[] {
  const providers = Object.keys(JOB_FOLDERS);
  if (!providers.includes(provider))
    throw usageError('unknown-provider', `There are no CI jobs for "${provider}".`, suggest(provider, providers));
  const known = knownJobs(provider);
  return unique(names.length > 0 ? names : [DEFAULT_JOB]).map((name) => {
    if (!known.includes(name)) throw usageError('unknown-job', `There is no CI job "${name}".`, suggest(name, known));
    const file = `${JOB_FOLDERS[provider]}/metarepo-${name}.yml`;
    stampShipped(draft, [`templates/ci-${provider}-${name}`], { restore: true });
    if (provider === 'gitlab') includeInPipeline(draft, file);
    return { name, path: file };
  });
}

/** Stamps CI jobs, which the team then owns and `upgrade` keeps current. */
export async function addCi({ provider, job, ...options }: AddCiOptions): Promise<PlanResult & { jobs: CiJob[] }> {
  let jobs: CiJob[] = [];
  const result = await changeWorkspace(options, (draft) => {
    jobs = stampCi(draft, provider, job);
  });
  return { jobs, ...result };
}
