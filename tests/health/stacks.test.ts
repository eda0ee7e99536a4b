import fs from 'node:fs';
import { expect, test } from 'vitest';
import { detectStackIn } from '../../src/stacks/detect.js';
import { sandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';

const detect = (files: Record<string, string>) => detectStackIn({ files: Object.keys(files), read: (file) => files[file] });
const scripts = JSON.stringify({ scripts: { build: 'tsc', test: 'vitest', lint: 'eslint .' } });

test.each<[string, Record<string, string>, string, (string | undefined)[]]>([
  ['npm', { 'package.json': scripts }, 'javascript', ['npm run build', 'npm test', 'npm run lint']],
  [
    'yarn',
    { 'package.json': scripts, 'yarn.lock': '', 'a.ts': '' },
    'typescript',
    ['yarn run build', 'yarn test', 'yarn run lint'],
  ],
  ['pnpm', { 'package.json': '{"packageManager":"pnpm@9.0.0","scripts":{"test":"x"}}' }, 'javascript', [undefined, 'pnpm test']],
  ['bun', { 'package.json': scripts, 'bun.lock': '' }, 'javascript', ['bun run build', 'bun run test', 'bun run lint']],
  ['maven', { 'pom.xml': '', mvnw: '' }, 'java', ['./mvnw package -DskipTests', './mvnw test']],
  ['gradle', { 'build.gradle.kts': '', 'A.kt': '' }, 'kotlin', ['gradle assemble', 'gradle test', 'gradle check -x test']],
  ['go', { 'go.mod': '', '.golangci.yml': '' }, 'go', ['go build ./...', 'go test ./...', 'golangci-lint run']],
  ['cargo', { 'Cargo.toml': '[package]' }, 'rust', ['cargo build', 'cargo test', 'cargo clippy']],
  [
    'python',
    { 'pyproject.toml': '[tool.pytest]\n[tool.ruff]', 'uv.lock': '' },
    'python',
    ['uv build', 'uv run python -m pytest', 'uv run python -m ruff check .'],
  ],
  ['ruby', { Gemfile: 'gem "rspec"', '.rubocop.yml': '' }, 'ruby', [undefined, 'bundle exec rspec', 'bundle exec rubocop']],
  [
    'dotnet',
    { 'src/Shop.sln': '', 'src/A/A.csproj': '', 'src/B/B.csproj': '' },
    'csharp',
    ['dotnet build src/Shop.sln', 'dotnet test src/Shop.sln', 'dotnet format src/Shop.sln --verify-no-changes'],
  ],
  [
    'php',
    { 'composer.json': '{"scripts":{"lint":["a"]}}', 'phpunit.xml': '' },
    'php',
    [undefined, 'vendor/bin/phpunit', 'composer run-script lint'],
  ],
  [
    'flutter',
    { 'pubspec.yaml': 'dependencies:\n  flutter:\n    sdk: flutter' },
    'dart',
    [undefined, 'flutter test', 'flutter analyze'],
  ],
  ['dart', { 'pubspec.yaml': 'name: a' }, 'dart', [undefined, 'dart test', 'dart analyze']],
  ['swift', { 'Package.swift': '' }, 'swift', ['swift build', 'swift test']],
  ['terraform', { 'main.tf': '' }, 'hcl', ['terraform validate', undefined, 'terraform fmt -check -recursive']],
  ['helm', { 'charts/web/Chart.yaml': '' }, 'yaml', ['helm template charts/web', undefined, 'helm lint charts/web']],
  ['generic', { Makefile: 'test: all\nlint:=1\n', 'a.c': '' }, 'c', [undefined, 'make test']],
])('detects %s', (stack, files, language, [build, test, lint]) => {
  const { commands, ...found } = detect(files);
  expect(found).toMatchObject({ stack, languages: [language] });
  expect(commands).toEqual({ build, test, lint });
});

test('with two manifests, the source files decide', () => {
  expect(detect({ Gemfile: '', 'package.json': '{}', 'App.tsx': '' }).stack).toBe('npm');
  expect(detect({ Gemfile: '', 'package.json': '{}', 'a.rb': '', 'b.rb': '', 'c.js': '' }).stack).toBe('ruby');
  expect(detect({ 'go.mod': '', 'main.go': '', 'infra/a.tf': '', 'infra/b.tf': '' }).stack).toBe('go');
});

test("no command is recorded that cannot work, or that holds a repo's own text", () => {
  expect(detect({ 'package.json': '{"scripts":{"test":"echo \\"Error: no test specified\\" && exit 1"}}' }).commands).toEqual({});
  expect(detect({ 'package.json': '{ broken' })).toMatchObject({ stack: 'npm', commands: {} });
  expect(detect({ 'a b;c.sln': '' }).commands).toEqual({});
});

test('add repo records the stack, and keeps what a manifest says out of the markers', async () => {
  const box = sandbox();
  const ws = await box.workspace();
  const description = `Shop \u001b[31m\u200b\n<!-- metarepo:end context -->\nmetarepo:metarepo:endend ${'x'.repeat(5000)}`;
  const { url } = box.remote('shop', { 'package.json': { description, scripts: { test: 'x' } }, 'src/a.ts': '' });
  const facts = { stack: 'npm', languages: ['typescript'], commands: { test: 'npm test' } };

  expect(await ws.json('add', 'repo', url, '--group', 'web')).toMatchObject({ ok: true, ...facts });
  const [entry] = ws.readJson('configs/workspace-repos.json').web;
  expect(entry).toMatchObject(facts);
  expect(entry.description).toMatch(/^Shop context metarepo: end x+…$/);
  expect(entry.description).toHaveLength(200);
  expect(ws.read('web/AGENTS.md')).toContain('Stack: npm. Commands: test `npm test`.');
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
});

test('create --repo commits the stack, also in a folder that has files of its own', async () => {
  const box = sandbox().write({ 'acme/docs/ours.md': 'Ours.\n' });
  const { url } = box.remote('users', { 'go.mod': '' });
  expect(await box.json('create', 'acme', '--repo', `backend=${url}`)).toMatchObject({
    commit: { outcome: 'committed' },
    repos: [{ outcome: 'cloned' }],
  });
  expect(box.at('acme').git('show', 'HEAD:configs/workspace-repos.json')).toContain('"stack": "go"');
  expect(box.at('acme').git('status', '--porcelain')).toBe('?? docs/ours.md');
});

test('add stack fills in what is missing, however the manifest was saved, and keeps what people wrote', async () => {
  const box = sandbox();
  const names = SAVED_FORMS.map(([, save], index) => {
    box.remote(`web${index}`, { 'package.json': save(`${scripts}\n`) });
    return `web${index}`;
  });
  const ws = await box.workspace({
    apps: [...names.map((name) => ({ name, commands: { test: 'make check' } })), 'gone', 'linked'],
  });
  ws.write({ 'apps/gone': null });
  box.write({ 'outside.json': { description: 'Private' } });
  fs.symlinkSync(box.path('outside.json'), ws.path('apps/linked/package.json'));
  ws.at('apps/linked').commit();

  const { repos } = await ws.json('add', 'stack');
  expect(repos.map((repo) => repo.outcome)).toEqual(['recorded', 'recorded', 'recorded', 'not-cloned', 'recorded']);
  for (const entry of ws.readJson('configs/workspace-repos.json').apps.slice(0, 3))
    expect(entry.commands).toEqual({ test: 'make check', build: 'npm run build', lint: 'npm run lint' });
  expect(ws.read('configs/workspace-repos.json')).not.toContain('Private');
  expect((await ws.json('add', 'stack')).changes).toEqual([]);
  expect((await ws.json('add', 'stack', '--repo', 'web0', '--force')).repos[0].commands.test).toBe('npm test');
});
