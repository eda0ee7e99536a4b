import type { DoctorCheck } from '../doctor/check.js';
import { Draft } from '../files/draft.js';
import type { Workspace } from '../workspace/workspace.js';
import { MEMORY_FOLDER } from './entry.js';

const memory: DoctorCheck = {
  name: 'memory',
  async run(workspace) {
    const draft = new Draft(workspace.root);
    if (!draft.exists(MEMORY_FOLDER)) return undefined;
    const { FIXED_BY_REPAIR, fixMemory, memoryProblems } = await import('./repair.js');
    const fix = ({ root }: Workspace): Promise<unknown> => fixMemory({ root });
    return memoryProblems(draft, workspace).map(({ path: _, ...problem }) => ({
      ...problem,
      ...(FIXED_BY_REPAIR.includes(problem.code) && { fix }),
    }));
  },
};

export default [memory];
