// Checks against the vendors' own schemas. They come from the package registry, and are kept in .cache/.
import fs from 'node:fs';
import path from 'node:path';
import { Ajv } from 'ajv';
import Draft4 from 'ajv-draft-04';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { markdownToAdf } from '../../.ai/connectors/jira/lib/markdown-to-adf.js';
import { REPORT, tangledMarkdown } from '../connectors/markdown-samples.js';
import { mockGithub } from '../connectors/mocks/github.js';
import { mockMongodb } from '../connectors/mocks/mongodb.js';
import { Reply } from '../connectors/mocks/server.js';
import { runConnector, workspaceWith } from '../connectors/support.js';
import { PROJECT } from '../support/folder.js';

const { ws, login, run } = workspaceWith(['github', 'mongodb']);

/** One file of a package. Installing GitHub's would take 400 MB. */
async function fromPackage(name: string, file: string) {
  const cwd = path.join(PROJECT, '.cache/schemas', name.replace(/\W/g, '-'));
  if (!fs.existsSync(path.join(cwd, 'package', file))) {
    fs.mkdirSync(cwd, { recursive: true });
    const { stdout: tarball } = await execa('npm', ['pack', '--silent', name], { cwd });
    await execa('tar', ['-xzf', tarball, `package/${file}`], { cwd });
    fs.rmSync(path.join(cwd, tarball));
  }
  return JSON.parse(fs.readFileSync(path.join(cwd, 'package', file), 'utf8'));
}

test("any Markdown becomes a document that Atlassian's schema accepts", async () => {
  const validate = new Draft4({ strict: false }).compile(
    await fromPackage('@atlaskit/adf-schema@57.7.22', 'json-schema/v1/full.json'),
  );
  expect(validate({ type: 'doc', version: 1, content: [{ type: 'paragraph', content: [{ type: 'text', text: '' }] }] })).toBe(
    false,
  );
  const isValid = fc.property(tangledMarkdown, (markdown) => validate(markdownToAdf(markdown)));
  fc.assert(isValid, { seed: 5, numRuns: 5000, examples: [[REPORT], [''], ['> '.repeat(500)], ['- '.repeat(500).concat('x')]] });
});

test('every request to GitHub is one that its OpenAPI description allows', async () => {
  const description = await fromPackage('@octokit/openapi@24.0.0', 'generated/api.github.com.json');
  const pipelines = [{ id: 7, branch: 'branch-2', jobs: [{ id: 8, name: 'unit', failed: true, log: 'FAIL' }] }];
  const requests = [3, 2, 1].map((number) => ({ number, title: 'SHOP-7' }));
  const github = await mockGithub({
    'acme/shop': { requests, pipelines, issues: [{ number: 9, title: 'Bug' }] },
    'acme/new': { committed: null },
    'mia/a': {},
    'lee/b': {},
  });
  login({ github: github.settings });
  const onRepo = [
    'find-pull-requests --ticket SHOP-7 --scan 1',
    'get-pull-request --number 2',
    'get-approvals --number 2',
    'get-issue --number 9',
    'get-pipeline --branch branch-2',
    'get-pipeline --pipeline 7',
    'get-failed-jobs --number 2',
    'get-job-log --job 8',
    'create-pull-request --title Fix --source fix --reviewers lee,acme/web --draft',
  ];
  const lines = [...onRepo.map((line) => `${line} --repo acme/shop`), 'list-repos --org mia', 'list-repos --org lee'].map(
    (line) => line.split(' '),
  );
  for (const [action, ...words] of lines) expect(await run(`github/${action}`, ...words)).toMatchObject({ ok: true });
  await ws.ok('import', '--github', 'acme', '--dry-run');
  github.fail(new Reply(403, ''));
  await ws.run('doctor', '--connectors');
  expect(new Set(lines.map(([action]) => `${action}.mjs`))).toEqual(
    new Set(fs.readdirSync(ws.path('.ai/connectors/github')).filter((name) => name !== 'lib')),
  );

  const resolved = (value) =>
    JSON.parse(JSON.stringify(value), (_, inner) =>
      inner?.$ref
        ? resolved(
            inner.$ref
              .split('/')
              .slice(1)
              .reduce((at, key) => at[key], description),
          )
        : inner,
    );
  const faultsOf = (schema, value, coerceTypes = false) => {
    const ajv = new Ajv({ strict: false, validateFormats: false, coerceTypes });
    return ajv.validate({ ...schema, type: 'object', additionalProperties: false }, value) ? [] : ajv.errors;
  };
  for (const { method, path: sent, query, body, headers } of github.requests) {
    const matches = Object.keys(description.paths).map((template) => ({
      operation: description.paths[template][method.toLowerCase()],
      inPath: new RegExp(
        `^/api/v3${template.replace(/\{([\w-]+)\}/g, (_, name) => `(?<${name.replaceAll('-', '_')}>[^/]+)`)}$`,
      ).exec(sent),
    }));
    const { operation, inPath } = matches.find((each) => each.operation && each.inPath) ?? {};
    expect(operation, `${method} ${sent}`).toBeDefined();
    const parameters = resolved(operation.parameters ?? []);
    const schema = {
      properties: Object.fromEntries(parameters.map((each) => [each.name, each.schema])),
      required: parameters.filter((each) => each.required).map((each) => each.name),
    };
    expect(faultsOf(schema, { ...inPath.groups, ...query }, true), sent).toEqual([]);
    if (body) expect(faultsOf(resolved(operation.requestBody.content['application/json'].schema), body), sent).toEqual([]);
    expect(headers).toMatchObject({ 'x-github-api-version': '2022-11-28', accept: 'application/vnd.github+json' });
  }
});

test('the MongoDB driver is installed on first use, and only then', async () => {
  login({ mongodb: (await mockMongodb({ orders: [] })).settings });
  // With this machine's registry settings.
  const env = { ...process.env, npm_config_cache: ws.path('../npm-cache') };
  const list = () => runConnector(ws.withEnv({ ...env, METAREPO_PACKAGES: '' }), 'mongodb/list-collections', []);
  expect(await list()).toMatchObject({
    collections: ['orders'],
    printed: expect.stringContaining('Installing the MongoDB driver'),
  });
  expect((await list()).printed).not.toContain('Installing');
});
