import { CONNECTOR_IDS, EXAMPLE_FILE } from '../../connectors/catalog.js';
import { type CreateOptions, type CreateResult, create } from '../../create/create.js';
import { relativePath } from '../../files/disk.js';
import { usageError } from '../../support/errors.js';
import { plural, shellWord } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { DRY_RUN, NETWORK } from '../options.js';
import type { Output } from '../output.js';
import { printHooks, printPlan, printRepoResults, reposFailure } from '../print.js';

function printCreated(result: CreateResult, out: Output, cwd: string): void {
  const { commit, hooks, repos, orphans = [] } = result;
  const changed = result.changes.filter(({ action, local }) => action === 'update' && !local).map(({ path }) => path);
  out.line({ text: `Created the workspace ${result.name}`, tone: 'bold' }, ` in ${result.path}`);
  if (changed.length > 0) out.line(`Kept what was there, and added to: ${changed.join(', ')}.`);
  if (commit?.detail) out.notice('warning', commit.detail, commit.hint);
  if (hooks) printHooks(hooks, out);
  printRepoResults(repos, out, 'already here');
  const folder = relativePath(cwd, result.path);
  const steps = [
    folder && [`cd ${shellWord(folder.startsWith('../..') ? result.path : folder)}`, ''],
    !hooks && ['yarn setup', 'install the hooks and clone'],
    orphans.length > 0 && ['yarn metarepo import --scan .', `register the ${plural(orphans.length, 'clone')} found here`],
    ['yarn metarepo add repo <url> --group <group>', 'register a repo and clone it'],
    result.changes.some(({ path }) => path === EXAMPLE_FILE) && [
      'yarn metarepo doctor --connectors',
      'see which logins are missing',
    ],
    ['yarn metarepo add skill <name>', 'write a skill for every tool'],
    ['git remote add origin <url>', ''],
    ['git push -u origin HEAD', 'teammates then run `yarn setup`'],
  ].filter((step) => Array.isArray(step));
  out.line('\nNext:');
  out.table(
    steps.map(([command = '', why = '']) => [
      { text: command, tone: 'accent' },
      { text: why, tone: 'dim' },
    ]),
    { indent: '  ' },
  );
}

export default defineCommand({
  name: 'create',
  summary: 'Make a new workspace',
  details:
    'It asks for whatever the flags leave out, makes the git repo and its first commit, and runs setup. In a folder that is not empty it adds what is missing and overwrites nothing.',
  args: { dir: { summary: 'The folder to make it in', optional: true } },
  options: {
    name: { type: 'string', value: 'name', summary: "The workspace's name (default: the folder's)" },
    description: { type: 'string', summary: 'What the repos make. Agents read this first' },
    tools: { type: 'list', value: 'tool', summary: 'Agent tools (default: claude,codex,gemini,opencode,copilot)' },
    from: { type: 'string', value: 'file', summary: 'Start from a registry, or any manifest that `import` reads' },
    repo: { type: 'repeated', value: '[group=]url', summary: 'A first repo' },
    template: {
      type: 'string',
      value: 'source',
      summary: "A folder or git URL with your organisation's own templates and skills",
    },
    connectors: {
      type: 'list',
      value: 'service',
      choices: CONNECTOR_IDS,
      summary: `Connectors for agents: ${CONNECTOR_IDS.join(', ')}`,
    },
    ci: { type: 'string', value: 'provider', choices: ['github', 'gitlab'], summary: 'Add a CI job that checks the workspace' },
    noSetup: { type: 'boolean', summary: 'Do not install the hooks or clone' },
    ...NETWORK,
    ...DRY_RUN,
  },
  examples: [
    'create acme',
    'create acme --yes --tools claude,codex --from repos.json',
    'create acme --template git@example.com:acme/template.git --connectors jira,gitlab --ci gitlab',
  ],
  async run(input, terminal) {
    const repos = input.repo.map((written) => {
      const [, group, url = written] = /^([^:@=]+)=(.+)$/.exec(written) ?? [];
      return { url, group };
    });
    const given: CreateOptions = { ...input, repos };
    if (terminal.interactive) return create(await (await import('../wizard.js')).completeAnswers(given));
    if (input.dir === undefined && !terminal.yes) {
      throw usageError(
        'usage',
        '`create` needs a folder.',
        'Name one, as in `npm create metarepo acme`, or give `.` for this one.',
      );
    }
    return create(given);
  },
  print: (result, out, { cwd }) => (result.dryRun ? printPlan(result, out) : printCreated(result, out, cwd)),
  failure(result) {
    const failed = reposFailure(result);
    return failed && { ...failed, hint: 'The workspace itself is ready. Put each cause right, and run `yarn setup` in it.' };
  },
});
