import { afterAll, beforeAll, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { openTerminal } from './terminal.js';

const box = lastingSandbox();
const ws = box.at('acme');
beforeAll(async () => {
  const users = { name: 'users', tags: ['lang:go', '$(touch ran) x'], commands: { 'test:unit': 'true' } };
  await box.workspace({ backend: [users, 'orders'] }, '--tools', 'claude');
  await ws.ok('tree', 'new', 'fix-login');
});
afterAll(() => box.remove());

const SHELLS = {
  bash: [['bash', '--norc'], 'eval "$(node ../scripts/metarepo.mjs completion bash)"'],
  zsh: [['zsh', '-f'], 'eval "$(node ../scripts/metarepo.mjs completion zsh)"'],
  fish: [
    ['fish', '--no-config', '-C', 'set fish_autosuggestion_enabled 0'],
    'node ../scripts/metarepo.mjs completion fish | source',
  ],
} as const;

const COMPLETIONS: [string, string | RegExp][] = [
  ['foc', 'focus'],
  ['tree dow', 'tree down'],
  ['tree down f', 'tree down fix-login'],
  ['status --gr', 'status --group'],
  ['status --group b', 'status --group backend'],
  ['status --repo=users,o', 'status --repo=users,orders'],
  ['run test:u', /run test\\?:unit/],
  ['focus users la', /focus users lang\\?:go/],
  ['status --tag \\$', /--tag \\\$\\\(touch\\ ran\\\)\\ x/],
  ['import AGEN', 'import AGENTS.md'],
];

test.each(Object.entries(SHELLS))('%s completes names, with no metarepo installed', async (_, [program, install]) => {
  const terminal = openTerminal(ws.at('backend'), [...program], { columns: 200 });
  terminal.type(`${install}; metarepo focus\n`);
  await terminal.shows('There is no focus');
  for (const [typed, completed] of COMPLETIONS) {
    terminal.press('C-u', 'C-l');
    await terminal.lacks('metarepo ');
    terminal.type(`metarepo ${typed}\t`);
    await terminal.shows(completed);
  }
});
