import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

test('when a route is renamed, its provider fails the contract, and a consumer that names the host does not', async () => {
  const box = sandbox();
  const routes = ['tags', 'articles', 'articles/feed', 'profiles', 'profiles/follow', 'comments', 'drafts', 'favourites'];
  const served = routes.map((route) => `app.get('/api/${route}', (req, res) => res.end());\n`).join('');
  box.remote('api', { 'app.js': `import express from 'express';\nconst app = express();\n${served}` });
  box.remote('web', { 'agent.js': routes.map((route) => `fetch('https://blog.acme.io/api/${route}');\n`).join('') });
  const root = await box.workspace({ app: ['api', 'web'] });
  await root.ok('add', 'contract', 'blog', '--between', 'api,web');
  root.edit('app/api/app.js', (text) => text.replace('tags', 'labels'));

  const { items } = (await root.json('contracts', 'check')).contracts[0];

  const tags = items.filter(({ subject }) => subject === 'GET /api/tags');
  expect(tags.map(({ repo, outcome }) => `${repo} ${outcome}`)).toEqual(['api fail', 'web pass']);
});
