import { requireRepo } from '../../../workspace/selection.js';
import { openWorkspace } from '../../../workspace/workspace.js';
import { defineCommand } from '../../command.js';

export default defineCommand({
  name: 'post-commit',
  summary: "What a clone's post-commit hook runs",
  hidden: true,
  args: { repo: { summary: 'The repo' } },
  async run(input) {
    const workspace = openWorkspace(input);
    const { refreshRepos } = await import('../../../contracts/refresh.js');
    return { notes: await refreshRepos(workspace, [requireRepo(workspace, input.repo)]) };
  },
  print({ notes }, out) {
    for (const note of notes) out.line(note);
  },
});
