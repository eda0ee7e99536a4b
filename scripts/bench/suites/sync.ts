// A sync with nothing to change, beside ruler, which is installed into the scratch folder.
import { execFileSync } from 'node:child_process';
import { metarepo, skillFiles, smallRemotes, workspaceWithSkills } from '../fixtures.js';
import type { Bench } from '../harness.js';

const RULER = '@intellectronica/ruler@0.3.44';
const SKILLS = 50;

export default async function sync(bench: Bench): Promise<void> {
  execFileSync('npm', ['install', '--silent', '--prefix', bench.path('tools'), RULER]);
  bench.write('ruler', { '.ruler/AGENTS.md': '# Rules\n', '.ruler/ruler.toml': '', ...skillFiles(SKILLS, '.ruler/skills') });
  const apply = [bench.path('tools/node_modules/.bin/ruler'), 'apply', '--agents', 'claude,codex,gemini-cli,opencode,copilot'];
  bench.run('ruler', apply);
  const remotes = smallRemotes(bench, 100);
  const [few = '', many = ''] = [5, 100].map((count) => workspaceWithSkills(bench, `w${count}`, remotes.slice(0, count), SKILLS));
  for (const root of [few, many]) bench.run(root, metarepo('setup'));

  const times = await bench.time(
    {
      few: { command: metarepo('sync'), cwd: few },
      many: { command: metarepo('sync'), cwd: many },
      ruler: { command: apply, cwd: bench.path('ruler') },
    },
    bench.rounds * 3,
  );
  bench.compare(`sync, ${SKILLS} skills, 5 bridged repos`, times.few.seconds, 'ruler apply', times.ruler.seconds, 0.4);
  bench.compare(`sync, ${SKILLS} skills, 100 bridged repos`, times.many.seconds, 'ruler apply (no repos)', times.ruler.seconds);
}
