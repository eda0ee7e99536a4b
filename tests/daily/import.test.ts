import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox, sandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { entriesIn } from './entries.js';
import { outcomes } from './support.js';

const REGISTRY = 'configs/workspace-repos.json';
const box = lastingSandbox();
const ws = box.at('acme');
beforeAll(() => box.workspace({}, '--tools', 'claude'));
afterAll(() => box.remove());

/** Imports into the shared workspace, and puts it back. */
async function imported(files, ...args: string[]) {
  ws.write(files);
  const result = await ws.json('import', ...(args.length > 0 ? args : [Object.keys(files)[0]]));
  const found = { ...result, entries: entriesIn(ws), settings: ws.readJson('configs/workspace.json'), ran: ws.exists('ran') };
  ws.git('checkout', '-q', '.');
  ws.git('clean', '-qfd');
  return found;
}
const lost = (result) => result.notCarried.map(({ what, of }) => `${what}: ${of}`).join('\n');
const skips = (result) =>
  Object.fromEntries(result.repos.flatMap((repo) => (repo.outcome === 'skipped' ? [[repo.path, repo.detail]] : [])));

const MANI = `import: [teams/web.yaml]
env: { STAMP: $(touch ran) }
projects:
  root: { path: . }
  api: { path: backend/api-server, url: "git@example.com:acme/api.git", desc: Café & <b>, tags: [Go, go], branch: release/1.x }
  docs: { url: "https://me:secret@example.com/acme/docs.git", sync: false }
  far: { path: ../elsewhere/far, url: "git@example.com:acme/far.git" }
  custom: { clone: touch ran }
  home: { path: $CODE/x, url: "git@example.com:acme/x.git" }
  evil: { url: "ext::sh -c touch% ran" }
  flag: { url: "git@example.com:acme/flag.git", branch: --upload-pack=x }
targets: { golang: { tags: [go] } }
tasks:
  hello: echo hello
  test: { desc: Run tests, cmd: go test ./..., target: golang }
  both: { commands: [{ task: hello }, { cmd: cd src; ls }] }
  clean: { cmd: rm -rf $STAMP/ }
  script: { shell: node -e, cmd: console.log(1) }
`;
const MANI_FILES = {
  'mani.yaml': MANI,
  'teams/web.yaml': 'projects:\n  web: { path: ../frontend/web, url: "git@example.com:acme/web.git" }\n',
};

test('mani: keeps folders, fields and tasks, lists the rest, and runs nothing', async () => {
  const result = await imported(MANI_FILES);
  expect(result).toMatchObject({ ok: true, format: 'mani', ran: false, tasks: ['hello', 'test', 'both'] });
  expect(result.entries).toEqual({
    'backend/api-server': {
      git: 'git@example.com:acme/api.git',
      description: 'Café & <b>',
      tags: ['Go', 'go'],
      branch: 'release/1.x',
    },
    'frontend/web': { git: 'git@example.com:acme/web.git' },
    'repos/docs': { git: 'https://example.com/acme/docs.git', tags: ['no-sync'] },
    'repos/far': { git: 'git@example.com:acme/far.git' },
  });
  expect(Object.keys(skips(result))).toEqual(['.', 'custom', '$CODE/x', 'evil', 'flag']);
  expect(result.settings.tasks).toEqual({
    hello: 'echo hello',
    test: { command: 'go test ./...', description: 'Run tests', repos: ['api-server'] },
    both: 'echo hello && (cd src; ls\n)',
  });
  for (const loss of [
    '"clone": custom',
    'need "env": clean',
    'another shell: script',
    'outside the workspace: far',
    'itself uses: docs',
  ])
    expect(lost(result)).toContain(loss);
  expect(JSON.stringify(result)).not.toContain('secret');
});

test('a second import changes nothing, and neither does a dry run', async () => {
  const before = ws.write(MANI_FILES).snapshot();
  expect((await ws.ok('import', 'mani.yaml', '--dry-run')).stdout).toContain('Nothing was written.');
  expect(ws.snapshot()).toEqual(before);
  await ws.ok('import', 'mani.yaml');
  ws.edit(REGISTRY, (text) =>
    text.replace('git@example.com:acme/web.git', 'https://example.com/acme/web').replace('"./frontend"', '"./ui"'),
  );
  await ws.ok('sync');
  const again = await imported({}, 'mani.yaml');
  expect(again).toMatchObject({ changes: [], tasks: [] });
  expect(again.repos).toContainEqual({ name: 'web', path: 'ui/web', outcome: 'unchanged' });
});

test('a repo never lands in a folder that the workspace uses, even when its group lives at the root', async () => {
  const files = {
    '.meta': { projects: { docs: 'git@h:docs.git' } },
    [REGISTRY]: { repos: [{ name: 'a', git: 'git@h:a.git', path: '.' }] },
  };
  expect(Object.keys((await imported(files)).entries)).toEqual(['a', 'repos/docs']);
});

test('.meta: nested and scoped folders, and folders that clash', async () => {
  const projects = {
    '@scope/x': 'git@h:a/x.git',
    'a/main': 'git@h:a/a.git',
    'b/main': 'git@h:a/b.git',
    'A/y': 'git@h:a/y.git',
    '.git/hooks': 'git@h:a/h.git',
  };
  const result = await imported({ '.meta': { projects, ignore: ['x'] } });
  expect(Object.keys(result.entries)).toEqual(['@scope/x', 'a/main', 'b/main']);
  expect(skips(result)).toEqual({ 'A/y': 'its folder differs from a only in case', '.git/hooks': 'its folder enters .git' });
  expect((await imported({ '.meta': { guid: 'x' } })).error.message).toContain('no "projects"');
});

const REPOS = `repositories:
  ros/a: { type: git, url: "https://example.com/a.git", version: 1.10 }
  ros/a/inner: { type: git, url: "https://example.com/b.git", version: 0123456 }
  ros/a-old: { type: git, url: "https://example.com/a.git", version: "1.9" }
  old: { type: svn, url: "https://example.com/svn" }
  # Déjà vu
`;
const REPOS_ENTRIES = {
  'ros/a': { git: 'https://example.com/a.git', branch: '1.10' },
  'ros/a/inner': { git: 'https://example.com/b.git', branch: '0123456' },
  'ros/a-old': { git: 'https://example.com/a.git', branch: '1.9' },
};

test('vcstool: versions keep their exact text, in both of its forms', async () => {
  const result = await imported({ 'src/ros2.repos': REPOS });
  expect(result.entries).toEqual(REPOS_ENTRIES);
  expect(skips(result)).toEqual({ old: 'its type is svn, not git' });
  const rosinstall = await imported({ 'deps.yml': '- git: { local-name: x, uri: "git@h:x.git", version: 2.0 }\n' });
  expect(rosinstall.entries).toEqual({ x: { git: 'git@h:x.git', branch: '2.0' } });
  expect(await imported({ 'empty.repos': 'repositories:\n' })).toMatchObject({ ok: true, repos: [] });
});

test.each(SAVED_FORMS)('a manifest saved with %s reads the same', async (_, save) => {
  expect((await imported({ 'list.yaml': save(REPOS) })).entries).toEqual(REPOS_ENTRIES);
  const modules = await imported({ '.gitmodules': save('[submodule "é"]\n\tpath = libs/é\n\turl = git@h:e.git\n') });
  expect(modules.entries).toEqual({ 'libs/é': { git: 'git@h:e.git' } });
});

test('.gitmodules: relative URLs, pins from the index, and "branch = ."', async () => {
  box.git('init', '-q', '-b', 'stable', 'super');
  const old = box.at('super');
  const pin = 'a1'.repeat(20);
  old.git('remote', 'add', 'origin', 'git@example.com:acme/super.git');
  old.git('update-index', '--add', '--cacheinfo', `160000,${pin},libs/one`);
  old.write({
    '.gitmodules':
      '[submodule "first.lib"]\n path = libs/one\n url = ../one.git\n update = !touch ran\n[submodule "two"]\n path = "libs/t w o"\n url = ../../other/two\n branch = .\n shallow\n',
  });
  const result = await imported({}, old.path('.gitmodules'));
  expect(result.entries).toEqual({
    'libs/one': { git: 'git@example.com:acme/one.git', branch: pin },
    'libs/t w o': { git: 'git@example.com:other/two', branch: 'stable', depth: 1 },
  });
  expect(lost(result)).toBe('"update": first.lib');
});

test('Google repo: remotes, includes, nesting, extensions and removals', async () => {
  box.git('init', '-q', 'manifests');
  box.at('manifests').git('remote', 'add', 'origin', 'https://example.com/platform/manifest');
  box.at('manifests').write({
    'default.xml': `<?xml version="1.0"?>
<manifest><!-- <project name="commented"/> -->
  <remote name="aosp" fetch=".." review="https://r/"/><remote name="gh" fetch="ssh://git@example.org/" revision="refs/tags/v1"/>
  <default remote="aosp" revision="refs/heads/main"/>
  <project name="platform/build" path="build/make" groups="pdk, core" clone-depth="1"><linkfile src="a" dest="b"/><project name="sub"/></project>
  <project name="gone"/>
  <include name="more/extra.xml" groups="extra"/>
  <remove-project name="gone"/><extend-project name="a&amp;b" dest-path="vendor/ab" groups="notdefault"/>
</manifest>`,
    'more/extra.xml': '<manifest><project name="a&amp;b" remote="gh"/></manifest>',
  });
  const result = await imported({}, '../manifests/default.xml');
  expect(result.entries).toEqual({
    'build/make': { git: 'https://example.com/platform/build', branch: 'main', tags: ['pdk', 'core'], depth: 1 },
    'build/make/sub': { git: 'https://example.com/platform/build/sub', branch: 'main' },
    'vendor/ab': { git: 'ssh://git@example.org/a&b', branch: 'v1', tags: ['extra', 'notdefault'] },
  });
  expect(lost(result)).toContain('<linkfile>: platform/build');
});

test('repos.yaml: a map or a list, with its fields', async () => {
  const result = await imported({
    'configs/repos.yaml': `repositories:
  users:
    url: git@h:acme/users.git
    path: ./services/users-service
    role: backend
    languages: [java]
    build_commands: { build: [./gradlew clean, ./gradlew build], test: ./gradlew test }
    version_files: [{ path: gradle.properties }]
    ci_project: 0042
    owner: team-a
  web: { git: "git@h:acme/web.git", role: Serves the shop, consumes: [users, stripe], build_commands: [npm ci, npm run build] }
`,
  });
  expect(result.entries).toEqual({
    'services/users-service': {
      git: 'git@h:acme/users.git',
      type: 'backend',
      languages: ['java'],
      commands: { build: './gradlew clean && ./gradlew build', test: './gradlew test' },
      versionFiles: ['gradle.properties'],
      ciProject: '0042',
    },
    web: {
      git: 'git@h:acme/web.git',
      description: 'Serves the shop',
      commands: { build: 'npm ci && npm run build' },
      dependsOn: ['users-service'],
    },
  });
  expect(lost(result)).toBe('"owner": users\na dependency on stripe, which is no repo here: web');
  const list = await imported({
    'workspace.yaml': 'repositories:\n  - { name: a, url: "git@h:a.git", type: git }\n  - git@h:b.git\n  - name: c\n',
  });
  expect(outcomes(list)).toEqual({ a: 'added', b: 'added', c: 'skipped' });
  const paths = await imported({
    'repos.yaml': 'repos:\n  a: { path: ~/code/a, url: "git@h:a.git" }\n  b: { path: $CODE/b, url: "git@h:b.git" }\n',
  });
  expect(Object.keys(paths.entries)).toEqual(['repos/a']);
  expect(skips(paths)['$CODE/b']).toContain('it uses $CODE');
});

test.each([
  ['mani.yaml', 'projects:\n  a: [\n', 'mani.yaml:3:1'],
  ['mani.yaml', 'import: [mani.yaml]\n', 'leads back to it'],
  ['mani.yaml', 'import: [gone.yaml]\n', 'gone.yaml, which does not exist'],
  ['default.xml', '\n<manifest>\n<project name="a">\n</manifest>', 'default.xml:4'],
  ['default.xml', '<!DOCTYPE m [<!ENTITY x SYSTEM "secret.txt">]><manifest><project name="&x;"/></manifest>', 'default.xml:1'],
  ['.gitmodules', '[submodule "a"]\n path = a\n[oops\n', '.gitmodules:3'],
  ['notes.yaml', 'hello: world\n', 'no manifest that we know'],
  ['NOTES.md', '# Notes\n\nFirst: this\nand more: that: too\n', 'no manifest that we know'],
])('a bad %s is refused, with its place: %#', async (file, text, message) => {
  expect(await imported({ [file]: text })).toMatchObject({
    exitCode: 2,
    error: { message: expect.stringContaining(message) },
    entries: {},
  });
});

test('create --from reads a manifest, clones it where it was, and lists what it left', async () => {
  const box = sandbox();
  box.remote('api');
  box.write({
    'old/mani.yaml':
      'projects:\n  api: { path: be/api, url: ../remotes/api.git, env: { A: b } }\ntasks:\n  top: git rev-parse --show-toplevel\n',
  });
  const created = await box.json('create', 'acme', '--from', 'old/mani.yaml', '--tools', 'claude');
  expect(created).toMatchObject({
    ok: true,
    repos: [{ path: 'be/api', outcome: 'cloned' }],
    problems: [{ message: 'Not carried over: "env" (api).' }],
  });
  expect(box.at('acme').git('status', '--porcelain')).toBe('');
  expect((await box.at('acme').json('run', 'top')).repos[0].stdout).toContain('acme/be/api');
});
