import type { DoctorCheck } from '../doctor/check.js';
import { Draft } from '../files/draft.js';
import { ACTIVE_FOLDER, PROTOCOLS_FOLDER } from './layout.js';

const work: DoctorCheck = {
  name: 'work',
  async run(workspace) {
    const draft = new Draft(workspace.root);
    if (!draft.exists(ACTIVE_FOLDER) && !draft.exists(PROTOCOLS_FOLDER)) return undefined;
    const { listWork } = await import('./list.js');
    const { listProtocols } = await import('./protocols/catalogue.js');
    const ofItems = listWork(workspace).problems.map((problem) => ({ ...problem, level: 'error' as const }));
    return [...ofItems, ...(await listProtocols(workspace)).problems].map(({ path: _, ...problem }) => problem);
  },
};

export default [work];
