import fs from 'node:fs';
import { expect, test } from 'vitest';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { PRD, page, plan, review, start, story, workspaces } from './support.js';

const fresh = workspaces((ws) => ws.ok('add', 'flow'));

const RULE = 'conventions:\n  - id: conv-001 # Décidé\n    rule: Les prix en centimes\n    applies_to: repo:api\n';
const TEAM_FILES = {
  '.ai/protocols/own.yaml': `phases:
  - id: plan
    task: Décrire le café.
    agents: [chef]
    outputs: [{ file: prd.md, template: modèle.md, sections: [Résumé] }]
    checklist: own
    gate: flexible
    on_exit: [write-stories, record-findings]
  - { id: build, gate: none, waves: true }
`,
  '.ai/protocols/templates/modèle.md': page({ Résumé: '<!-- À écrire -->' }),
  '.ai/checklists/own.yaml': 'items:\n  - { id: stories, title: Complété, builtin: story-coverage }\n',
  '.ai/packs/cafe.md': '---\napplies_to: api\nitems:\n  - { id: retro, builtin: findings, phases: [plan] }\n---\nThé ou café.\n',
  '.ai/agents/chef.md': '---\ndescription: Le chef\n---\nTu goûtes tout.\n',
  '.ai/memory/conventions.yaml': RULE,
};

test.each(SAVED_FORMS)('a protocol runs the same when all that people write is saved with %s', async (_name, save) => {
  const ws = fresh();
  const write = (files: Record<string, string>) =>
    ws.write(Object.fromEntries(Object.entries(files).map(([file, text]) => [file, save(text)])));
  write(TEAM_FILES);
  const { folder } = await start(ws, 'Café', '--protocol', 'own', '--repo', 'api');
  const { prompt } = await ws.json('work', 'prompt');
  for (const words of ['Tu goûtes tout.', 'Thé ou café.', 'Les prix en centimes.', 'Décrire le café.', 'Complété'])
    expect(prompt).toContain(words);
  expect(prompt).not.toMatch(/[\r\0\ufeff]/);
  expect((await review(ws)).details['prd.md']).toContain('still the untouched template');

  write({
    [`${folder}/prd.md`]: `${PRD}\n## Résumé\n\nDéjà fait.\n`,
    [`${folder}/plan.yaml`]: plan(story('S1', 'api', { title: 'Crème' })),
    [`${folder}/findings.yaml`]: 'findings:\n  - { kind: convention, text: Règle, evidence: [backend/api/README.md] }\n',
  });
  expect(await ws.json('work', 'advance')).toMatchObject({ verdict: 'PASS', phase: 'build' });
  const learnt = fs.readFileSync(ws.path('.ai/memory/conventions.yaml'));
  expect(learnt.subarray(0, save(RULE).length)).toEqual(save(RULE));
  expect((await ws.json('memory', 'list')).entries.map(({ text }) => text)).toEqual(['Les prix en centimes', 'Règle']);

  const storyPage = `${folder}/stories/S1.md`;
  write({ [storyPage]: `${ws.read(storyPage)}\nNoté.\n`, [`${folder}/state.yaml`]: ws.read(`${folder}/state.yaml`) });
  await ws.ok('work', 'finish', 'S1');
  expect((await ws.json('work', 'status')).waves).toMatchObject([{ stories: [{ title: 'Crème', status: 'done' }] }]);
  const ending = save('\nNoté.\n').subarray(save('').length);
  expect(fs.readFileSync(ws.path(storyPage)).subarray(-ending.length)).toEqual(ending);
});
