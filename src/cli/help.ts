import { loadCommands, SECTIONS } from './catalog.js';
import type { Command, OptionSpec } from './command.js';
import { flagOf, GLOBAL_OPTIONS } from './options.js';

type Row = [string, string];

function section(title: string, rows: Row[], width = Math.max(...rows.map(([left]) => left.length))): string {
  return rows.length > 0
    ? `${title}\n${rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`.trimEnd()).join('\n')}`
    : '';
}

const page = (...parts: (string | undefined)[]): string => `${parts.filter(Boolean).join('\n\n')}\n`;
const wrap = (text = ''): string =>
  text
    .replace(/(.{1,96})(?: +|$)/gm, '$1\n')
    .replace(/\n\n/g, '\n')
    .trimEnd();

export function optionRows(options: Record<string, OptionSpec> = {}): Row[] {
  return Object.entries(options).map(([key, { type, short, value, choices, summary }]) => {
    const placeholder =
      type === 'boolean'
        ? ''
        : ` <${value ?? choices?.join('|') ?? 'text'}>${type === 'list' || type === 'repeated' ? '...' : ''}`;
    return [`${short ? `-${short}, ` : ''}--${flagOf(key)}${placeholder}`, summary];
  });
}

export function usageOf(command: Command, title: string): string {
  const args = Object.entries(command.args ?? {}).map(([name, { optional, variadic }]) => {
    const shown = `${flagOf(name)}${variadic ? '...' : ''}`;
    return optional ? `[${shown}]` : `<${shown}>`;
  });
  const subcommand = command.subcommands && !command.args && (command.run ? '[command]' : '<command>');
  return ['metarepo', title, subcommand, ...args, command.options && '[options]', command.rest && `-- <${command.rest}>`]
    .filter(Boolean)
    .join(' ');
}

function examplesOf(command: Command): string[] {
  return command.examples ?? command.subcommands?.flatMap((subcommand) => subcommand.examples?.slice(0, 1) ?? []) ?? [];
}

export function commandHelp(command: Command, title: string, subcommands: readonly Command[]): string {
  const examples = examplesOf(command);
  return page(
    `${command.summary}.`,
    `Usage: ${usageOf(command, title)}`,
    wrap(command.details),
    section(
      'Commands',
      subcommands.filter(({ hidden }) => !hidden).map(({ name, summary }) => [name, summary]),
    ),
    section(
      'Arguments',
      Object.entries(command.args ?? {}).map(([name, { summary }]) => [flagOf(name), summary]),
    ),
    section('Options', optionRows({ ...command.options, ...GLOBAL_OPTIONS, ...command.options })),
    section(
      examples.length > 1 ? 'Examples' : 'Example',
      examples.map((example) => [`metarepo ${example}`, '']),
    ),
  );
}

/** What `metarepo --help` prints. The build writes it to a file. */
export async function overview(): Promise<string> {
  const commands = await loadCommands();
  const width = Math.max(...commands.map(({ name }) => name.length));
  const rowsOf = (names: string[]): Row[] =>
    commands
      .filter(({ name }) => names.includes(name))
      .flatMap((command): Row[] => [
        [command.name, command.summary],
        ['', `  $ metarepo ${examplesOf(command)[0]}`],
      ]);
  return page(
    'One workspace over many git repos, for people and AI coding agents.',
    'Usage: metarepo <command> [options]\nIn a workspace: yarn setup, yarn update, yarn metarepo <command>',
    ...Object.entries(SECTIONS).map(([title, names]) => section(title, rowsOf(names), width)),
    section('Options', [...optionRows(GLOBAL_OPTIONS), ['--version', 'Show the version']]),
    "Run `metarepo <command> --help` for a command's own options.",
  );
}
