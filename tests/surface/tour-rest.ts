// The commands that the tour passes by. They run after it, and leave nothing that a release must keep.
import { stringify } from 'yaml';
import { teach } from '../intel/setup.js';
import { MODEL_ENV, mockService, useModel } from '../model/setup.js';
import { PRD, plan, story } from '../work/support.js';
import type { Step } from './tour.js';

const PHASES = [
  { id: 'solve', outputs: ['plan.yaml'], checklist: 'own', gate: 'flexible', on_exit: ['write-stories'] },
  { id: 'implement', waves: true, gate: 'flexible' },
];

export const REST: Step[] = [
  'git pull',
  'git sync',
  'git checkout -b SHOP-3',
  (root) => root.at('backend/users-service').commit({ 'NOTES.md': 'Why\n' }, 'SHOP-3 Explain'),
  (root) => root.configure({ tasks: { hello: 'git --version' } }),
  'run hello',
  'ui',
  ...['bash', 'zsh', 'fish', 'powershell'].map((shell) => `completion ${shell}`),
  'memory',
  'memory add anti-pattern Floats --fix Cents',
  'memory promote conv-001 --workspace',
  'memory supersede dec-001 SQLite --rationale Simpler',
  'memory export --out ../lessons.yaml',
  'memory remove ap-001',
  'memory import ../lessons.yaml',
  'memory fix',
  'tree new search users-service',
  'tree add search storefront',
  'tree remove search storefront',
  'tree path search',
  'tree shell search -- git status',
  'tree refresh search',
  (root, box) => box.share(root),
  'tree save search',
  (root) => root.ok('tree', 'down', 'search'),
  'tree list --saved',
  'tree open search',
  'tree forget search',
  (root) =>
    root.write({
      '.ai/protocols/own.yaml': stringify({ phases: PHASES }),
      '.ai/checklists/own.yaml': stringify({ items: [{ id: 'clear', judgement: 'Is it clear?' }] }),
    }),
  'work protocols',
  async (root) => {
    const { folder } = await root.json(...'work start Cards --ticket SHOP-2 --protocol own --repo users-service'.split(' '));
    root.write({ [`${folder}/prd.md`]: PRD, [`${folder}/plan.yaml`]: plan(story('S1', 'users-service')) });
  },
  'work prompt shop-2',
  'work solve shop-2',
  'work judge shop-2 clear pass --reason Read',
  'work approve shop-2',
  'work advance shop-2',
  'work begin shop-2 S1',
  'work finish shop-2 S1 --hours 1 --override --reason Done',
  'work reopen shop-2 solve --reason Missed',
  'work done shop-2 --abandon --reason Dropped',
  'add prompt caching --keywords redis',
  async (root) => {
    const service = await mockService();
    teach(service);
    useModel(root, service);
    Object.assign(root.env, MODEL_ENV);
  },
  'investigate',
  'intel SHOP-3',
  'map hooks',
  'add flow',
  'add pointer',
  'remove pointer',
  'add group mobile',
  'remove group mobile',
  'add tool cursor',
  'remove tool cursor',
  'remove agent auditor',
  'remove skill release-notes',
  'remove connector jira',
];
