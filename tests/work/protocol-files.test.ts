import { expect, test } from 'vitest';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { start, workspaces } from './support.js';

const fresh = workspaces((ws) => ws.ok('add', 'flow'));

test('the shipped protocols have their phases, and all that they name exists', async () => {
  const ws = fresh();
  const { protocols, problems } = await ws.json('work', 'protocols');
  expect(problems).toEqual([]);
  expect(Object.fromEntries(protocols.map(({ name, phases }) => [name, phases.map(({ id }) => id).join(' ')]))).toEqual({
    full: 'discover define design solve implement review retro',
    feature: 'define design solve implement review retro',
    patch: 'implement review',
    refactor: 'analyze implement review retro',
    hotfix: 'implement',
    explore: 'discover',
    ingest: 'scan document extract',
  });
  const agents = protocols.flatMap(({ name }) =>
    [...ws.read(`.ai/protocols/${name}.yaml`).matchAll(/agents: \[(.*)\]/g)].flatMap(([, list]) => list.split(', ')),
  );
  expect(agents.filter((agent) => !ws.exists(`.claude/agents/${agent}.md`))).toEqual([]);
});

test("a fault in a team's protocol or checklist is named by its line before any work starts", async () => {
  const ws = fresh();
  const phase = 'phases:\n  - id: one\n    gate: auto\n';
  const cases: [string, string, string][] = [
    ['phases:\n  - id: one\n    gate: strikt\n', '', 'own.yaml:3: "phases[0].gate"'],
    [`${phase}  - id: one\n    gate: auto\n`, '', 'own.yaml:4: two phases are called "one"'],
    [`${phase}    outputs: [../../x.md]\n`, '', 'own.yaml:4: the output "../../x.md" uses ".."'],
    [`${phase}    checklist: own\n`, 'items:\n  - id: a\n    grep: "("\n', 'own.yaml:2: the item "a" has a pattern that is not'],
    [`${phase}    checklist: own\n`, 'items:\n  - id: a\n', 'needs exactly one of'],
    [`${phase}    checklist: own\n`, 'items:\n  - { id: a, builtin: secret }\n', 'no builtin check "secret"'],
  ];
  for (const [protocol, checklist, message] of cases) {
    ws.write({ '.ai/protocols/own.yaml': SAVED_FORMS[0][1](protocol), '.ai/checklists/own.yaml': checklist });
    expect((await ws.json('work', 'start', 'X', '--protocol', 'own')).error.message).toContain(message);
  }
  expect(ws.exists('active-work')).toBe(false);
  expect((await start(ws.write({ '.ai/protocols/short.yml': phase }), 'X', '--protocol', 'short')).phase).toBe('one');
});

test('a name that matches nothing is a warning, since its rule or check would silently never apply', async () => {
  const ws = fresh().write({
    '.ai/protocols/own.yaml': 'phases:\n  - { id: one, gate: auto, agents: [architet], checklist: own }\n',
    '.ai/checklists/own.yml': 'items:\n  - { id: a, glob: x, phases: [uno] }\n',
    '.ai/packs/own.md': '---\napplies_to: apy\nroles: [developer, q]\n---\nText.\n',
  });
  const flags = ['--hint', 'x', '--enforcement', 'gate', '--phase', 'review,implement', '--role', 'developer,leed'];
  const messagesOf = (problems) => problems.map(({ message }) => message.replace(/^\.ai\/\w+\//, ''));
  const ofEntry = [
    'anti-patterns.yaml: ap-001 is for the role "leed", which no agent has.',
    'anti-patterns.yaml: ap-001 is to be enforced at "implement", where no protocol has a strict gate.',
  ];
  expect(messagesOf((await ws.json('memory', 'add', 'anti-pattern', 'X', ...flags)).problems)).toEqual(ofEntry);
  const { ok, problems } = await ws.json('work', 'protocols');
  expect([ok, ...messagesOf(problems)]).toEqual([
    true,
    'own.yaml: there is no agent "architet".',
    'own.yml: the check a is for the phase "uno", which no protocol has.',
    'own.md: it is for the role "q", which no agent has.',
    'own.md: it applies to "apy", which is not in the registry.',
    ...ofEntry,
  ]);
  expect((await ws.run('doctor')).all).toContain('Did you mean "architect"?');
});
