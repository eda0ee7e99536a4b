// What programs may rely on. A change to these snapshots may only add lines.
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { generatedPages, loadReference } from '../../scripts/docs/generated.js';
import { flagOf } from '../../src/cli/options.js';
import type { McpTool } from '../../src/mcp/tool.js';
import { PROJECT } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';
import { STEPS, tour } from './tour.js';
import { REST } from './tour-rest.js';

const pin = (name: string, lines: string[]) =>
  expect(`${[...new Set(lines)].sort().join('\n')}\n`).toMatchFileSnapshot(`pinned/${name}.txt`);

function fieldPaths(value: unknown, prefix = ''): string[] {
  if (Array.isArray(value)) return [prefix, ...value.flatMap((item) => fieldPaths(item, `${prefix}[]`))].filter(Boolean);
  if (typeof value !== 'object' || value === null) return prefix.endsWith('[]') ? [] : [prefix];
  return Object.entries(value).flatMap(([key, inner]) => fieldPaths(inner, `${prefix}.${key}`));
}

test('commands, arguments and flags', async () => {
  const commands = await (await loadReference()).allCommands();
  const lines = commands.flatMap(({ title, command: { args = {}, options = {} } }) => [
    title,
    ...Object.keys(args).map((name, index) => `${title} <${index + 1}: ${name}>`),
    ...Object.entries(options).map(([key, { type, short }]) => `${title} --${flagOf(key)}${short ? ` -${short}` : ''}: ${type}`),
  ]);
  await pin('commands', lines);
});

test('exports', async () => {
  await pin('exports', Object.keys(await import(pathToFileURL(`${PROJECT}/dist/runtime/index.mjs`).href)));
});

test('MCP tools and their parameters', async () => {
  const modules = import.meta.glob<{ default: McpTool[] }>('../../src/*/mcp-tools.ts', { eager: true });
  const tools = Object.values(modules).flatMap((module) => module.default);
  await pin(
    'mcp-tools',
    tools.flatMap(({ name, parameters }) => [name, ...Object.keys(parameters).map((key) => `${name} ${key}`)]),
  );
});

test('the tour runs every command', async () => {
  const commands = await (await loadReference()).allCommands();
  const starts = (line: string, title: string) => `${line} `.startsWith(`${title} `);
  const lines = ['create', ...STEPS, ...REST].filter((step) => typeof step === 'string');
  const toured = lines.map((line) => commands.findLast(({ title }) => starts(line, title))?.title);
  const isHidden = (title: string) => commands.some((outer) => outer.command.hidden && starts(title, outer.title));
  const listed = commands.filter(({ title, command }) => command.run && !isHidden(title)).map(({ title }) => title);
  expect(listed.filter((title) => !toured.includes(title))).toEqual([]);
});

test('JSON fields, from a tour that leaves HOME alone', async () => {
  const box = sandbox();
  const home = box.at('home').snapshot();
  const printed = Object.entries(await tour(box, [...STEPS, ...REST]));
  // Only cloak keeps something there: its key, which must lie outside both of its folders.
  expect(box.at('home').snapshot(/cloak\.key$/)).toEqual(home);
  // A step that failed would pin the wrong fields. An approval always does, since it takes a person.
  const refused = printed.filter(([command, { ok }]) => !ok && REST.includes(command));
  expect(Object.fromEntries(refused.map(([command, { error }]) => [command, error.message]))).toEqual({
    'work approve shop-2': expect.stringContaining('takes a person'),
  });
  const lines = printed.flatMap(([command, { exitCode, ...result }]) => [
    `${command}: exit ${exitCode}`,
    ...fieldPaths(result).flatMap((field) => (field.includes('.parameters.') ? [] : `${command}: ${field}`)),
  ]);
  await pin('json', lines);
}, 600_000);

test('the generated pages of docs/ are current (npm run docs)', async () => {
  for (const [file, text] of Object.entries(await generatedPages()))
    expect(fs.readFileSync(`${PROJECT}/${file}`, 'utf8')).toBe(text);
});
