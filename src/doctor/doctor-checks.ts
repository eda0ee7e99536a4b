import type { DoctorCheck } from './check.js';
import { checkClones, checkOrphans } from './checks/clones.js';
import { checkCredentials } from './checks/credentials.js';
import { checkExcludes } from './checks/excludes.js';
import { checkGenerated, checkSkills } from './checks/generated.js';
import { checkHooks, checkRuntime } from './checks/installation.js';
import { checkRegistry } from './checks/registry.js';
import { checkDocs } from './drift/docs.js';
import { checkRegistryClaims } from './drift/registry.js';

/** Fixes run in this order: a sync needs the runtime, and the hooks need their files. */
const checks: DoctorCheck[] = [
  { name: 'registry', run: checkRegistry },
  { name: 'runtime', run: checkRuntime },
  { name: 'hooks', run: checkHooks },
  { name: 'clones', run: checkClones },
  { name: 'orphans', run: checkOrphans },
  { name: 'excludes', run: checkExcludes },
  { name: 'skills', run: checkSkills },
  { name: 'generated files', run: checkGenerated },
  { name: 'credentials', run: checkCredentials },
  { name: 'documentation', run: checkDocs },
  { name: 'documentation', run: checkRegistryClaims },
];

export default checks;
