import type { DoctorCheck } from '../doctor/check.js';

const checks: DoctorCheck[] = [
  { name: 'connector settings', run: async (workspace) => (await import('./logins.js')).checkSettings(workspace) },
  {
    name: 'connector logins',
    reachesServices: true,
    run: async (workspace, progress) => (await import('./logins.js')).checkLogins(workspace, progress),
  },
];

export default checks;
