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
    const problems = [...listWork(workspace).problems, ...listProtocols(workspace).problems];
    return problems.map(({ code, message, hint }) => ({ level: 'error', code, message, hint }));
  },
};

export default [work];
