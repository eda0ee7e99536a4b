import type { DoctorCheck, Finding } from '../doctor/check.js';
import { Draft } from '../files/draft.js';
import type { Workspace } from '../workspace/workspace.js';
import { KIND_NAMES, KINDS, MEMORY_FOLDER } from './entry.js';
import { readKind } from './read.js';
import { FIXED_BY_REPAIR, fixMemory, memoryProblems } from './repair.js';

const fix = ({ root }: Workspace): Promise<unknown> => fixMemory({ root });

const memory: DoctorCheck = {
  name: 'memory',
  async run(workspace) {
    const draft = new Draft(workspace.root);
    if (!draft.exists(MEMORY_FOLDER)) return undefined;
    const entries = KIND_NAMES.flatMap((kind) => draft.attempt(KINDS[kind].file, () => readKind(draft, kind)) ?? []);
    return [...draft.plan().problems, ...memoryProblems(workspace, entries)].map(
      ({ level, code, message, hint }): Finding => ({
        level,
        code,
        message,
        hint,
        ...(FIXED_BY_REPAIR.includes(code) && { fix }),
      }),
    );
  },
};

export default [memory];
