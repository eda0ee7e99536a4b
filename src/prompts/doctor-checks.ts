import type { DoctorCheck, Finding } from '../doctor/check.js';
import { Draft } from '../files/draft.js';
import { unique } from '../support/collections.js';
import { errorInfo } from '../support/errors.js';
import { findBaseList, promptLists } from './lists.js';

const prompts: DoctorCheck = {
  name: 'prompts',
  async run({ root, repos }) {
    const draft = new Draft(root);
    if (!findBaseList(draft)) return undefined;
    const promptsFor = promptLists(draft);
    const findings = new Map<string, Finding>();
    for (const type of unique([undefined, ...repos.map((repo) => repo.type)])) {
      try {
        promptsFor(type);
      } catch (thrown) {
        const error = errorInfo(thrown);
        findings.set(error.message, { level: 'error', ...error });
      }
    }
    return [...findings.values()];
  },
};

export default [prompts];
