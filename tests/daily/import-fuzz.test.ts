import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { PROJECT } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';

const { importManifest, MetarepoError } = await import(pathToFileURL(`${PROJECT}/dist/runtime/index.mjs`).href);
const box = lastingSandbox();
const ws = box.at('acme');
beforeAll(async () => {
  await box.workspace({}, '--tools', 'claude');
  for (const [name, value] of Object.entries(box.env)) vi.stubEnv(name, value);
});
afterAll(() => box.remove());

const AWKWARD = [
  ...[
    'a',
    'A',
    'a/b',
    'é',
    '',
    ' ',
    '.',
    '..',
    '../x',
    '/x',
    'C:\\x',
    '.git',
    'docs',
    '.ai/skills/x',
    'AGENTS.md/x',
    'README.md',
    '$x',
    '-x',
  ],
  ...[
    '__proto__',
    'constructor',
    'a\nb',
    'a\0b',
    'x'.repeat(300),
    'git@h:a.git',
    'https://h/b',
    'https://u:pw@h/c',
    'ext::x',
    '1.10',
  ],
];
const word = fc.constantFrom(...AWKWARD);
const url = fc.oneof(fc.constantFrom('git@h:a.git', 'https://h/b', 'https://u:pw@h/c'), word);
const junk = fc.oneof(
  word,
  fc.array(word, { maxLength: 2 }),
  fc.dictionary(word, word, { maxKeys: 2 }),
  fc.constantFrom(null, 7, [[]], [null]),
);
const some = (...keys: string[]) =>
  fc.record({ url, ...Object.fromEntries(keys.map((key) => [key, fc.oneof(word, junk)])) }, { requiredKeys: ['url'] });
const mapOf = (value: fc.Arbitrary<unknown>) =>
  fc.oneof({ weight: 9, arbitrary: fc.dictionary(word, value, { maxKeys: 4 }) }, { weight: 1, arbitrary: junk });
const listOf = <Item>(item: fc.Arbitrary<Item>) => fc.array(item, { maxLength: 4 });
const json = (fields) => fc.record(fields).map((value) => JSON.stringify(value));

const MANIFESTS: Record<string, fc.Arbitrary<string>> = {
  'mani.yaml': json({
    projects: mapOf(some('path', 'desc', 'tags', 'branch')),
    tasks: mapOf(some('cmd', 'commands', 'task', 'target')),
  }),
  '.meta': json({ projects: mapOf(url) }),
  'x.repos': json({ repositories: mapOf(fc.record({ type: fc.constant('git'), url, version: junk })) }),
  'repos.yaml': json({ repositories: mapOf(some('path', 'role', 'consumes', 'build_commands', 'languages', 'version_files')) }),
  'x.code-workspace': json({ folders: listOf(some('path', 'uri', 'name')), tasks: junk }),
  '.gitmodules': listOf(fc.tuple(word, word, url)).map((modules) =>
    modules.map(([name, path, address]) => `[submodule "${name}"]\npath = ${path}\nurl = ${address}\n`).join(''),
  ),
  'default.xml': fc.tuple(url, listOf(fc.tuple(word, word, word))).map(([fetch, projects]) => {
    const elements = projects.map(([name, path, revision]) => `<project name="${name}" path="${path}" revision="${revision}"/>`);
    return `<manifest><remote name="r" fetch="${fetch}"/><default remote="r"/>${elements.join('')}</manifest>`;
  }),
};

test.each(Object.entries(MANIFESTS))(
  'any %s gives a plan inside the workspace, or an error that names the file',
  async (file, texts) => {
    const property = fc.asyncProperty(texts, async (text) => {
      ws.write({ [file]: text });
      const result = await importManifest({ cwd: ws.dir, file, dryRun: true }).catch((error) => {
        expect(error).toBeInstanceOf(MetarepoError);
        expect(error.message).toContain(file);
      });
      expect(result?.problems.filter(({ level }) => level === 'error') ?? []).toEqual([]);
      for (const { path } of result?.changes ?? []) expect(path).not.toMatch(/^(\/|\.\.\/|\.git\/(?!info\/exclude))|[^/]{256}/);
    });
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 15), endOnFailure: true });
  },
);
