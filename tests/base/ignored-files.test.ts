import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const serve = (route: string) =>
  `import express from 'express';\nconst app = express();\napp.get('/${route}', (req, res) => res.end());\n`;

test('no scan or pack shows a file that git ignores, in any folder', async () => {
  const box = sandbox();
  box.remote('api', { '.gitignore': '.env\n', 'src/.gitignore': 'local.*\n', 'src/app.js': serve('shown') });
  const root = await box.workspace({ app: ['api'] });
  root.at('app/api/src').write({ 'config/.env': 'UNSEEN_URL=http://unseen:80\n', 'config/local.js': serve('unseen') });

  const printed: string[] = [];
  for (const command of [
    'map --html',
    'grep -i shown|unseen',
    'context --task config',
    'gather --out ../out/bundle --yes',
    'cloak pull --source app/api --dest ../out/cloaked --replace acme=xcorp --all --yes',
  ])
    printed.push((await root.ok(...command.split(' '), '--json')).stdout);

  for (const output of [printed, ...['acme/docs/map', 'out/bundle', 'out/cloaked'].map((folder) => box.at(folder).snapshot())]) {
    expect(JSON.stringify(output)).toContain('shown');
    expect(JSON.stringify(output)).not.toMatch(/unseen|config\//i);
  }
});
