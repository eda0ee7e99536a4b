import path from 'node:path';
import { intro, log, multiselect, outro, text } from '@clack/prompts';
import type { RepoAnswers } from '../../generators/repo.js';
import { SHIPPED_CONNECTORS } from '../connectors/catalog.js';
import { type CreateOptions, checkDestination, create } from '../create/create.js';
import { repoNameFromUrl, urlProblem } from '../git/url.js';
import { errorInfo } from '../support/errors.js';
import { knownTools } from '../tools/chosen.js';
import { DEFAULT_TOOLS } from '../workspace/config.js';
import { answer, askText } from './prompts.js';

const withDefault = (
  message: string,
  value: string,
  validate?: (typed: string | undefined) => string | undefined,
): Promise<string> => answer<string>(text({ message, placeholder: value, defaultValue: value, validate }));

async function askForRepos({ dir, cwd }: CreateOptions): Promise<RepoAnswers[]> {
  const repos: RepoAnswers[] = [];
  const validate = (typed = ''): string | undefined => {
    const problem = typed.trim() && urlProblem(typed.trim());
    return problem ? `That URL ${problem}.` : undefined;
  };
  for (;;) {
    const message = repos.length === 0 ? 'A first repo to add (Enter to skip)' : 'Another repo (Enter to finish)';
    const url = ((await answer<string>(text({ message, placeholder: 'git@example.com:acme/api.git', validate }))) ?? '').trim();
    if (!url) return repos;
    const group = await withDefault(`The group folder for ${repoNameFromUrl(url)}`, repos.at(-1)?.group ?? 'repos');
    // A slip that came to light at the end would cost every answer.
    await create({ dir, cwd, repos: [...repos, { url, group }], dryRun: true }).then(
      () => repos.push({ url, group }),
      (error) => log.error(`${errorInfo(error).message} The repo was not added.`),
    );
  }
}

function askForConnectors(): Promise<string[]> {
  const options = Object.entries(SHIPPED_CONNECTORS).map(([value, hint]) => ({ value, hint }));
  return answer<string[]>(multiselect({ message: 'Services that agents may reach (Enter to skip)', options, required: false }));
}

/** Asks for what the flags did not give. */
export async function completeAnswers(given: CreateOptions): Promise<CreateOptions> {
  // Bad flags are refused before the first question. A template, which may bring tools of its own, is fetched only once.
  if (given.dir !== undefined) await (given.template ? checkDestination(given) : create({ ...given, dryRun: true }));
  intro('Create a metarepo workspace');
  const checkFolder = (typed: string | undefined): string | undefined => {
    try {
      return checkDestination({ ...given, dir: typed || 'workspace' }) && undefined;
    } catch (error) {
      return errorInfo(error).message;
    }
  };
  const dir = given.dir ?? (await withDefault('Its folder', 'workspace', checkFolder));
  const name = given.name ?? (await withDefault('Its name', path.basename(checkDestination({ ...given, dir }))));
  const description =
    given.description ?? (await askText('What do these repos make? Agents read this first.', { optional: true }));
  const options = knownTools({}).map((tool) => ({ value: tool.id, label: tool.name }));
  const tools =
    given.tools?.length || given.template
      ? given.tools
      : await answer<string[]>(
          multiselect({ message: 'Agent tools that the team uses', options, initialValues: [...DEFAULT_TOOLS] }),
        );
  const connectors = given.connectors?.length ? given.connectors : await askForConnectors();
  const repos = given.from || given.repos?.length ? given.repos : await askForRepos({ ...given, dir });
  outro(given.dryRun ? 'Planning it' : 'Creating it');
  return { ...given, dir, name, description, tools, connectors, repos };
}
