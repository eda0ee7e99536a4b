import { openWorkspaceOfHook } from '../../../contracts/hook-workspace.js';
import { findGitDirs, operationInProgress } from '../../../git/git-dir.js';
import { requireRepo } from '../../../workspace/selection.js';
import { cloneFolder } from '../../../workspace/workspace.js';
import { defineCommand } from '../../command.js';

export default defineCommand({
  name: 'post-commit',
  summary: "What a clone's post-commit hook runs",
  hidden: true,
  args: { repo: { summary: 'The repo' } },
  async run(input) {
    const workspace = openWorkspaceOfHook(input);
    const repo = requireRepo(workspace, input.repo);
    const dirs = findGitDirs(cloneFolder(workspace, repo));
    // A rebase runs this hook for every commit that it makes.
    if (dirs && operationInProgress(dirs)) return { notes: [] };
    const { refreshRepos } = await import('../../../contracts/refresh.js');
    return { notes: await refreshRepos(workspace, [repo]) };
  },
  print({ notes }, out) {
    for (const note of notes) out.line(note);
  },
});
