import { gitComplaint, gitFailure, tryGit } from '../git/run.js';
import { type ErrorInfo, errorInfo, usageError } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import type { Repo } from '../workspace/registry.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { cloneFolder, isCloned, openWorkspace } from '../workspace/workspace.js';
import { pathspecsOf } from './pathspecs.js';

export interface GrepOptions extends WorkspaceOptions, SelectionFlags {
  /** An extended regular expression. */
  pattern: string;
  /** Folders, files or globs to search in. */
  paths?: string[];
  ignoreCase?: boolean;
  fixedStrings?: boolean;
  perlRegexp?: boolean;
  wordRegexp?: boolean;
  filesWithMatches?: boolean;
  /** The most matches to return. */
  limit?: number;
}

export interface GrepMatch {
  repo: string;
  /** From the workspace root. */
  path: string;
  line?: number;
  text?: string;
}

export interface GrepResult {
  matches: GrepMatch[];
  /** Whether `limit` left some out. */
  truncated: boolean;
  repos: {
    name: string;
    path: string;
    outcome: 'matched' | 'no-match' | 'not-cloned' | 'failed';
    count: number;
    error?: ErrorInfo;
  }[];
  focus?: string[];
}

/** A minified file would otherwise fill the screen, or an agent's context, with one line. */
const LINE_LENGTH = 1_000;
/** Spelled out, so that the user's `grep.*` settings cannot change what we parse. */
const GREP = ['-c', 'grep.column=false', 'grep', '-z', '-n', '-I', '--no-color', '--untracked', '--no-recurse-submodules'];

function parseMatches(repo: Repo, output: string, namesOnly: boolean): GrepMatch[] {
  const at = (file: string): GrepMatch => ({ repo: repo.name, path: `${repo.path}/${file}` });
  if (namesOnly) return output.split('\0').filter(Boolean).map(at);
  return Array.from(output.matchAll(/([^\0]+)\0(\d+)\0([^\n]*?)\r?\n/gy), ([, file = '', line, text = '']) => ({
    ...at(file),
    line: Number(line),
    text: text.length > LINE_LENGTH ? `${text.slice(0, LINE_LENGTH)}…` : text,
  }));
}

/** Searches the files of each selected clone, tracked or new, but not those that it ignores. */
export async function grep(options: GrepOptions): Promise<GrepResult> {
  const { pattern, limit = Number.POSITIVE_INFINITY, filesWithMatches = false } = options;
  if (pattern === '') throw usageError('usage', 'The pattern is empty.', 'For example: metarepo grep createUser');
  const workspace = openWorkspace(options);
  const { repos, focus } = selectRepos(workspace, options);
  const pathspecsIn = pathspecsOf(workspace, options);
  const flags = [
    options.fixedStrings ? '-F' : options.perlRegexp ? '-P' : '-E',
    ...[options.ignoreCase && '-i', options.wordRegexp && '-w', filesWithMatches && '-l'].filter(
      (flag) => typeof flag === 'string',
    ),
  ];
  const searched = await mapParallel(repos, LOCAL_JOBS, async (repo) => {
    const found = (outcome: GrepResult['repos'][number]['outcome'], matches: GrepMatch[] = [], error?: ErrorInfo) => ({
      summary: { name: repo.name, path: repo.path, outcome, count: matches.length, error },
      matches,
    });
    if (!isCloned(workspace, repo)) return found('not-cloned');
    const pathspecs = pathspecsIn(repo);
    if (!pathspecs) return found('no-match');
    const result = await tryGit(cloneFolder(workspace, repo), [...GREP, ...flags, '-e', pattern, '--', ...pathspecs]);
    if (result.ok) return found('matched', parseMatches(repo, result.stdout, filesWithMatches));
    if (result.exitCode === 1) return found('no-match');
    const message = gitComplaint(result);
    if (/^(-e option|command line), /.test(message))
      throw usageError('invalid-pattern', `The pattern ${message.replace(/^.*?, /, '')}`, 'To search for plain text, add -F.');
    return found('failed', [], errorInfo(gitFailure(result, `Run \`git status\` in ${repo.path}.`)));
  });
  const matches = searched.flatMap((repo) => repo.matches);
  return {
    matches: matches.slice(0, limit),
    truncated: matches.length > limit,
    repos: searched.map(({ summary }) => summary),
    focus,
  };
}
