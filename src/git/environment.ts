/**
 * What a hook or an outer git command sets to point at *its* repo: `git rev-parse --local-env-vars`, less
 * the variables that carry the user's own configuration, plus those that change how paths and refs are read.
 */
const REPO_BOUND =
  /^GIT_(DIR|WORK_TREE|IMPLICIT_WORK_TREE|COMMON_DIR|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH|CONFIG|GRAFT_FILE|SHALLOW_FILE|NO_REPLACE_OBJECTS|REPLACE_REF_BASE|PREFIX|INTERNAL_SUPER_PREFIX|NAMESPACE|REFLOG_ACTION|\w+_PATHSPECS)$/i;

/** The user's environment for any child process that may run git in another repo. */
export function userEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPO_BOUND.test(name)));
}

/** Git's messages in English, so that we can tell its failures apart. The user's character set stays. */
export const IN_ENGLISH = { LANGUAGE: 'en' } as const;

/** For git runs whose output we read: English messages, and no prompt. */
export function gitEnvironment(): NodeJS.ProcessEnv {
  return { ...userEnvironment(), ...IN_ENGLISH, GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never', GIT_OPTIONAL_LOCKS: '0' };
}
