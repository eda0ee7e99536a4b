import { type SimpleGit, simpleGit } from 'simple-git';
import { IN_ENGLISH, userEnvironment } from './environment.js';
import { diskFault, gitAnswer, gitComplaint, gitFailure } from './run.js';

/** simple-git drops git's own variables unless they are named: the user's stay, a hook's go. */
function client(folder: string): SimpleGit {
  return simpleGit({
    baseDir: folder,
    allowEnvironment: Object.keys(userEnvironment()),
    // We set no configuration: whatever arrives through the environment is the user's own.
    allowConfig: ['*'],
    unsafe: { allowUnsafeConfigEnvCount: true, allowAbbreviatedOptions: true },
  }).env({ ...userEnvironment(), ...IN_ENGLISH });
}

const complaining = (error: unknown): { stderr: string; exitCode: number } => ({ stderr: (error as Error).message, exitCode: 1 });

export async function initRepository(folder: string): Promise<void> {
  const branch = (await gitAnswer(folder, ['config', 'init.defaultBranch'])) || 'main';
  try {
    await client(folder).init([`--initial-branch=${branch}`]);
  } catch (error) {
    throw gitFailure(complaining(error), `Run \`git init\` in ${folder} to see what is wrong.`);
  }
}

export type CommitOutcome = { committed: true } | { committed: false; missingIdentity: boolean; cause: string };

/** Stages `files`, even those that a global ignore rule hides, and commits only them. A fault of the disk is thrown. */
export async function commitFirst(folder: string, files: readonly string[], message: string): Promise<CommitOutcome> {
  const repository = client(folder);
  const pathspecs = files.map((file) => `:(literal)${file}`);
  try {
    await repository.add(['--force', '--verbose', '--', ...pathspecs]);
    await repository.commit(message, pathspecs);
    return { committed: true };
  } catch (error) {
    const result = complaining(error);
    const fault = diskFault(result);
    if (fault) throw fault;
    const missingIdentity = /tell me who you are|auto-detect|empty ident|no (name|email) was given/i.test(result.stderr);
    return { committed: false, missingIdentity, cause: gitComplaint(result) };
  }
}
