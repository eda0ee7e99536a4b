import { defineCommand } from '../../command.js';
import { DRY_RUN, NETWORK } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'repo',
  summary: 'Register a repo, clone it and detect its stack',
  args: { url: { summary: 'The URL to clone' } },
  options: {
    group: { type: 'string', value: 'group', summary: 'Its group, which is made if need be (default: repos)' },
    name: { type: 'string', value: 'name', summary: "Its folder's name (default: from the URL)" },
    description: { type: 'string', summary: 'One line that tells agents what it is for (default: from its manifest)' },
    tag: { type: 'list', value: 'tag', summary: 'Labels to select it by' },
    branch: { type: 'string', value: 'ref', summary: 'A branch to follow, or a tag or commit to pin' },
    noClone: { type: 'boolean', summary: 'Only write the registry' },
    timeout: NETWORK.timeout,
    ...DRY_RUN,
  },
  examples: ['add repo git@example.com:acme/users-service.git --group backend --description "Accounts and login"'],
  run: async (input) => (await import('../../../manage/add-repo.js')).addRepo(input),
  print(result, out) {
    const [clone] = result.repos;
    const added = `Added ${result.path}${clone?.outcome === 'cloned' ? ' and cloned it' : ' to the registry'}.`;
    printChange(result, out, clone?.error ? added : `${added} Commit to share it with the team.`);
    if (result.stack) {
      const languages = result.languages?.length ? ` (${result.languages.join(', ')})` : '';
      out.table([['stack', result.stack + languages], ...Object.entries(result.commands ?? {})], { indent: '  ' });
    }
    if (clone?.movedFrom) out.line(`Its clone was moved here from ${clone.movedFrom}.`);
    else if (clone?.reason === 'path-changed') out.notice('warning', `It was not cloned again: ${clone.detail}.`, clone.hint);
    else if (clone?.detail) out.notice('warning', `A clone was already there, and ${clone.detail}.`, clone.hint);
  },
  failure({ repos: [clone] }) {
    if (!clone?.error) return undefined;
    const { code, message, hint } = clone.error;
    return {
      code,
      message: `${clone.path} could not be cloned: ${message}`,
      hint: `${hint} To undo, run \`yarn metarepo remove repo ${clone.path}\`.`,
    };
  },
});
