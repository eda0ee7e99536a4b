import { type SimpleGit, simpleGit } from 'simple-git';
import { userEnvironment } from './environment.js';
import { gitAnswer, gitComplaint } from './run.js';

/** simple-git drops git's own variables unless they are named: the user's stay, a hook's go. */
function client(folder: string): SimpleGit {
  return simpleGit({
    baseDir: folder,
    allowEnvironment: Object.keys(userEnvironment()),
    // We set no configuration: whatever arrives through the environment is the user's own.
    allowConfig: ['*'],
    unsafe: { allowUnsafeConfigEnvCount: true, allowAbbreviatedOptions: true },
  });
}

export async function initRepository(folder: string): Promise<void> {
  const branch = (await gitAnswer(folder, ['config', 'init.defaultBranch'])) || 'main';
  await client(folder).init([`--initial-branch=${branch}`]);
}

export type CommitOutcome = { committed: true } | { committed: false; missingIdentity: boolean; cause: string };

/** Stages `files`, even those that a global ignore rule hides, and commits only them. */
export async function commitFirst(folder: string, files: readonly string[], message: string): Promise<CommitOutcome> {
  const repository = client(folder);
  const pathspecs = files.map((file) => `:(literal)${file}`);
  try {
    await repository.add(['--force', '--verbose', '--', ...pathspecs]);
    await repository.commit(message, pathspecs);
    return { committed: true };
  } catch (error) {
    const stderr = (error as Error).message;
    const missingIdentity = /tell me who you are|auto-detect|empty ident|no (name|email) was given/i.test(stderr);
    return { committed: false, missingIdentity, cause: gitComplaint({ stderr, exitCode: 1 }) };
  }
}
