// Every command, flag and path that a shipped skill or a doc names must exist.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { globSync } from 'tinyglobby';
import { beforeAll, expect, test } from 'vitest';
import { loadReference } from '../../scripts/docs/generated.js';
import { flagOf, GLOBAL_OPTIONS } from '../../src/cli/options.js';
import { CONNECTOR_IDS } from '../../src/connectors/catalog.js';
import { PROJECT } from '../support/folder.js';
import { runConnector, workspaceWith } from './support.js';

const { ws } = workspaceWith([...CONNECTOR_IDS, 'pagerduty']);
const find = (patterns: string[], cwd = PROJECT) => globSync(patterns, { cwd, dot: true }).map((file) => path.join(cwd, file));
/** The flags of each command and connector action, by the words that run it. */
const flags = new Map<string, string[]>();
const withoutArguments = new Set<string>();
const actions = new Map();
/** A path that appears only on use is real if the code or a template spells it. */
let sourceText = '';

beforeAll(async () => {
  // The docs' examples.
  await ws.ok('add', 'skill', 'deploy');
  for (const { title, command } of await (await loadReference()).allCommands()) {
    flags.set(title, Object.keys({ ...GLOBAL_OPTIONS, ...command.options }).map(flagOf));
    if (!command.args && !command.rest && !command.moreSubcommands) withoutArguments.add(title);
  }
  for (const file of find(['.ai/connectors/*/*.mjs', '!**/shared/*'], ws.dir)) {
    const { default: action } = await import(pathToFileURL(file).href);
    const name = `${path.basename(path.dirname(file))}/${path.basename(file, '.mjs')}`;
    const own = Object.entries(action.flags).flatMap(([key, { type }]) => (type === 'text' ? [key, `${key}File`] : key));
    flags.set(name, [...own, 'help', 'json', 'timeout', ...(action.writes ? ['dryRun'] : [])].map(flagOf));
    actions.set(name, action);
  }
  sourceText = find(['src/**/*.ts', 'generators/*.ts', 'scripts/**/*.ts', '.ai/protocols/*.yaml'])
    .map((file) => fs.readFileSync(file, 'utf8'))
    .join();
});

/** The lines of shell blocks, and code spans. */
function codeIn(page: string) {
  const blocks = /^ *```(\w*)\n([\s\S]*?)^ *```/gm;
  const lines = [...page.matchAll(blocks)].flatMap(([, language, code]) =>
    /^(sh|bash|console|)$/.test(language) ? code.split('\n') : [],
  );
  return [...lines, ...Array.from(page.replace(blocks, '').matchAll(/`([^`\n]+)`/g), ([, span]) => span)].map((line) =>
    line.trim(),
  );
}

function flagFaults(title: string, words: string) {
  const own = words.replace(/"[^"]*"|'[^']*'/g, '').split(/ -- | [|#>] | && /)[0];
  return Array.from(own.matchAll(/ --([a-z][\w-]*)/g), ([, flag]) => flag).flatMap((flag) =>
    flags.get(title)?.includes(flag) ? [] : `${title} has no --${flag}`,
  );
}

function commandFaults(code: string): string[] {
  const [, script, scriptFlags] = /\.ai\/connectors\/((?:[a-z-]+|<host>)\/[a-z-]+)\.mjs(.*)/.exec(code) ?? [];
  if (script && !script.startsWith('shared/')) {
    const names = [...new Set(['github', 'gitlab'].map((host) => script.replace('<host>', host)))];
    return names.flatMap((name) => (flags.has(name) ? flagFaults(name, scriptFlags) : `there is no action ${name}`));
  }
  const [, called] =
    /(?:^|^\$ |yarn |npm run |pnpm (?:run )?|npx |node scripts\/)metarepo(?:\.mjs)?(?: --)? ([a-z][^`]*)/.exec(code) ?? [];
  // Docs also write `sync --check` with nothing before it, and `yarn setup` is a command too.
  const line = called ?? /^(?:yarn |npm run )?((?!git |grep )[a-z]+(?: [a-z]+)? .*)/.exec(code)?.[1] ?? '';
  const words = line.split(/ +/);
  const title = [3, 2, 1].map((count) => words.slice(0, count).join(' ')).find((each) => flags.has(each));
  if (!title) return called ? [`there is no command ${words[0]}`] : [];
  const next = words[title.split(' ').length] ?? '';
  const isStray =
    /^[a-z-]+$/.test(next) && !next.startsWith('-') && (withoutArguments.has(title) || /^(add|remove)$/.test(title));
  return isStray && called
    ? [`there is no command ${title} ${next}`]
    : flagFaults(title, line.replace(/^(setup|update) -- /, '$1 '));
}

function pathFaults(code: string, folders: string[]): string[] {
  const named =
    code.match(/(?<![\w./>~-])(\.ai|\.githooks|\.metarepo|configs|docs|generators|scripts|templates|tests)\/[\w./<>*{}-]*/g) ??
    [];
  const isReal = (file: string) =>
    folders.some((folder) => fs.existsSync(path.join(folder, file))) || isSpelled(file.replace(/\/$/, ''));
  const isSpelled = (file: string): boolean =>
    new RegExp(`['\`/]${file.replaceAll('.', '\\.')}['\`/]`).test(sourceText) ||
    (file.split('/').length > 2 &&
      !/^(\.ai\/(connectors|skills)|docs\/(conventions|workflows))/.test(file) &&
      isSpelled(path.posix.dirname(file)));
  return named
    .map((file) => file.replace(/\/[^/]*[<*{].*|\.+$/, ''))
    .filter((file) => !isReal(file))
    .map((file) => `there is no ${file}`);
}

function faultsIn(file: string, page: string, folders: string[]) {
  const links = Array.from(
    page.replace(/```[\s\S]*?```|`[^`\n]*`/g, '').matchAll(/\]\((?![a-z]+:|#)([^)#{]+)/g),
    ([, link]) => link,
  );
  const dead = links.filter((link) => !fs.existsSync(path.resolve(path.dirname(file), decodeURI(link))));
  return [
    ...codeIn(page).flatMap((code) => [...commandFaults(code), ...pathFaults(code, folders)]),
    ...dead.map((link) => `the link ${link} is dead`),
  ];
}

const faultsOf = (files: string[], folders: string[]) =>
  files.flatMap((file) =>
    faultsIn(file, fs.readFileSync(file, 'utf8'), folders).map(
      (fault) => `${file.split(path.sep).slice(-2).join('/')}: ${fault}`,
    ),
  );

test('the check finds each kind of fault', () => {
  const page =
    '`yarn metarepo stats` `metarepo tree nw x` `sync --chek` `docs/workflows/no.md` [x](no.md)\n```sh\nnode .ai/connectors/<host>/get-issue.mjs --key 1\n```';
  expect(faultsIn(ws.path('x.md'), page, [ws.dir])).toHaveLength(7);
});

test('in the shipped skills, subagents and stamped docs', () => {
  const pages = [...find(['*.md', '{docs,.ai}/**/*.md'], ws.dir), ...find(['.ai/{skills,agents,checklists}/**/*.md'])];
  expect(pages.length).toBeGreaterThan(20);
  expect(faultsOf(pages, [ws.dir])).toEqual([]);
});

test("in the project's README and docs", () => {
  expect(faultsOf(find(['README.md', 'docs/**/*.md']), [ws.dir, PROJECT])).toEqual([]);
});

test("every action's example uses its own flags, and the docs list it", async () => {
  const page = fs.readFileSync(path.join(PROJECT, 'docs/connectors.md'), 'utf8');
  for (const [name, { example }] of actions) {
    expect(flagFaults(name, ` ${example}`)).toEqual([]);
    if (!name.startsWith('pagerduty')) expect(page).toContain(`\`${name.split('/')[1]}`);
  }
  await expect(runConnector(ws, 'mongodb/find', ['--help'])).rejects.toThrow(
    /--filter-file <path>[\s\S]*node \.ai\/connectors\/mongodb\/find\.mjs/,
  );
});
