import type { DoctorCheck, Finding } from '../doctor/check.js';
import { Draft } from '../files/draft.js';
import { teamFolders } from '../layers/team-folders.js';
import { chosenTools } from '../tools/chosen.js';
import { isCloned, type Workspace } from '../workspace/workspace.js';
import { loadedLayers } from './loaded.js';

async function run(workspace: Workspace): Promise<Finding[]> {
  const draft = new Draft(workspace.root);
  const clones = workspace.repos.filter((repo) => isCloned(workspace, repo)).map((repo) => repo.path);
  const starts = ['', ...teamFolders(workspace).map(({ folder }) => folder), ...clones];
  const findings = new Map<string, Finding>();
  for (const tool of chosenTools(workspace.config).filter((row) => row.instructionLimitBytes)) {
    for (const folder of starts) {
      for (const warning of loadedLayers(draft, workspace, folder, tool).warnings.filter(
        ({ code }) => code !== 'layer-missing',
      )) {
        // A repo's own file is not the workspace's to fail on.
        const level = warning.code === 'over-limit' && !clones.includes(folder) ? 'error' : 'warning';
        findings.set(warning.message, { level, ...warning });
      }
    }
  }
  return [...findings.values()];
}

export default [{ name: 'context size', run }] satisfies DoctorCheck[];
