import { expect, test } from 'vitest';
import { testMarkedRepos } from './marked.js';

const pom = (name: string, inner = '') => `<project><groupId>acme</groupId><artifactId>${name}</artifactId>${inner}</project>`;
const needs = (group: string, name: string, more = '') =>
  `<dependencies><dependency><groupId>${group}</groupId><artifactId>${name}</artifactId>${more}</dependency></dependencies>`;
const JAVA_MAIN = 'class Main { public static void main(String[] args) {} }\n';
const GO_MAIN = 'package main\nfunc main() {}\n';

const { facts, edges } = testMarkedRepos({
  nx: {
    'nx.json': {},
    'package.json': { name: 'top', dependencies: { '@angular/core': '20' } },
    'apps/client/project.json': { projectType: 'application', targets: { build: { executor: '@nx/angular:application' } } },
    'apps/client/src/main.ts': 'bootstrapApplication(App);\n',
    'libs/ui/project.json': { projectType: 'library' },
    'libs/ui/src/index.ts': 'export const a = 1;\n',
  },
  pnpm: {
    'pnpm-workspace.yaml': 'packages: ["*"]\n',
    'pnpm-lock.yaml': '',
    'turbo.json': {},
    'package.json': { name: 'root' },
    'site/package.json': { name: 'site', dependencies: { next: '16', buttons: '*' } },
    'site/app/layout.tsx': '',
    'buttons/package.json': { name: 'buttons', dependencies: { 'react-dom': '19' } },
    'buttons/src/index.ts': 'export const long = "longer than the site itself";\n',
  },
  mixed: { 'go.work': 'go 1.22\n', 'package.json': { workspaces: ['web'] }, 'yarn.lock': '', 'lerna.json': {} },
  design: { 'package.json': { name: 'design', peerDependencies: { 'react-dom': '19' } }, 'src/index.ts': '' },
  maven: {
    'pom.xml': pom('all', '<modules><module>gateway</module></modules>'),
    'common/pom.xml': pom('common', needs('org.springframework.boot', 'spring-boot-starter-web')),
    'common/Main.java': `${JAVA_MAIN}// ${'long '.repeat(200)}\n`,
    'gateway/pom.xml': pom('gateway', needs('org.springframework.cloud', 'spring-cloud-starter-gateway')),
    'gateway/Main.java': JAVA_MAIN,
    'job/pom.xml': pom('job', needs('${project.parent.groupId}', 'common')),
    'job/Main.java': JAVA_MAIN,
  },
  bom: { 'pom.xml': pom('bom', `<dependencyManagement>${needs('acme', 'all', '<scope>import</scope>')}</dependencyManagement>`) },
  cargo: {
    'Cargo.toml': '[workspace]\nmembers = ["*"]\n',
    'api/Cargo.toml': '[package]\nname = "api"\n[dependencies]\ntonic = "1"\n',
    'api/src/lib.rs': '',
    'xtask/Cargo.toml': '[package]\nname = "xtask"\n',
    'xtask/src/main.rs': '',
  },
  go: { 'go.mod': 'module example.com/go\n', 'hack/lint/main.go': GO_MAIN, 'main.go': GO_MAIN, Dockerfile: '' },
  sdk: { 'pyproject.toml': '[project]\nname = "sdk"\n', 'sdk/__init__.py': '' },
  poetry: { 'pyproject.toml': '[tool.poetry]\nname = "poetry"\n[tool.poetry.group.dev.dependencies]\nsdk = "1"\n' },
});

test.each([
  ['nx', ['. npm other', 'apps/client npm frontend', 'libs/ui npm library'], 'apps/client/src/main.ts'],
  ['pnpm', ['. pnpm other', 'buttons pnpm library', 'site pnpm frontend'], 'site/app/layout.tsx'],
  ['design', ['. npm library'], 'src/index.ts'],
  ['maven', ['. maven other', 'common maven library', 'gateway maven service', 'job maven tool'], 'gateway/Main.java'],
  ['cargo', ['. cargo other', 'api cargo library', 'xtask cargo tool'], 'xtask/src/main.rs'],
  ['go', ['. go service'], 'main.go'],
  ['sdk', ['. python library'], 'sdk/__init__.py'],
])('the modules of %s, and where it starts', (repo, expected, start) => {
  const { modules, keyFiles } = facts(repo);
  expect(modules.map(({ path, stack, role }) => `${path} ${stack} ${role}`)).toEqual(expected);
  expect(keyFiles.find(({ purpose }) => purpose === 'entry').file).toBe(start);
});

test("an imported Maven BOM and Poetry's groups are dependencies", () => {
  expect(edges()).toEqual(['bom>maven package', 'poetry>sdk package']);
});

test('each monorepo tool is named, also where a repo has several', () => {
  expect(['mixed', 'nx', 'pnpm', 'maven', 'cargo'].map((repo) => facts(repo).workspaceTools.join())).toEqual([
    'go,lerna,yarn',
    'nx',
    'pnpm,turborepo',
    'maven',
    'cargo',
  ]);
});
