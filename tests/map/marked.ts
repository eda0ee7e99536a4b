import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Files, Folder } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';

/** What the comments `=> GET /path` (an endpoint) or `-> GET /path provider` (a call) in the files claim. */
function claims(files: Files, arrow: string) {
  const lines = Object.entries(files).flatMap(([file, text]) =>
    String(text)
      .split('\n')
      .map((line, at) => [`${file}:${at + 1}`, line]),
  );
  return lines
    .flatMap(
      ([place, line]) =>
        new RegExp(`(?://|#) ${arrow} (.*)`)
          .exec(line)?.[1]
          .split('; ')
          .map((claim) => `${place} ${claim}`) ?? [],
    )
    .sort();
}

/** A repo that serves these routes. */
export const serving = (...routes: string[]) => ({
  'app.js': `const app = require('express')();\n${routes
    .map((route) => {
      const [method, path] = route.split(' ');
      return `app.${method.toLowerCase()}('${path.replace(/\{(\w+)\}/g, ':$1')}', h); // => ${route}`;
    })
    .join('\n')}`,
});

/** Maps the repos once, and tests that each has exactly the endpoints and calls that its comments claim. */
export function testMarkedRepos(repos: Record<string, Files>, settings: object = {}) {
  const box = lastingSandbox();
  let ws: Folder;
  let mapped: Awaited<ReturnType<Folder['json']>>;
  beforeAll(async () => {
    for (const [name, files] of Object.entries(repos)) box.remote(name, files);
    ws = (await box.workspace({ apps: Object.keys(repos) })).configure(settings);
    mapped = await ws.json('map');
  });
  afterAll(() => box.remove());

  test.each(Object.keys(repos))('%s', (name) => {
    const found = (facts) =>
      facts
        .filter(({ repo }) => repo === name)
        .map(({ file, line, method, path, provider, reason }) =>
          `${file}:${line} ${method} ${path} ${provider ?? reason ?? ''}`.trim(),
        );
    expect(found(mapped.endpoints).sort()).toEqual(claims(repos[name], '=>'));
    expect(found(mapped.calls).sort()).toEqual(claims(repos[name], '->'));
    expect(mapped.skipped.filter(({ repo }) => repo === name)).toEqual([]);
  });
  const facts = (name: string) => ws.readJson(`docs/map/repos/apps/${name}.json`);
  const shapes = (name: string, route: string) => {
    const { request, response } = facts(name).endpoints.find(({ method, path }) => `${method} ${path}` === route);
    return [request?.fields, response?.fields];
  };
  return { facts, shapes, edges: () => mapped.edges.map(({ from, to, kinds }) => `${from}>${to} ${kinds}`) };
}
