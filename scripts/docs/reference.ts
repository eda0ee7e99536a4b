import { loadCommands, SECTIONS } from '../../src/cli/catalog.js';
import type { Command, OptionSpec } from '../../src/cli/command.js';
import { optionRows, usageOf } from '../../src/cli/help.js';
import { flagOf, GLOBAL_OPTIONS, SELECTION } from '../../src/cli/options.js';
import { markdownCode } from '../../src/files/markdown.js';

export interface Titled {
  /** The words that run it, such as `add repo`. */
  title: string;
  command: Command;
}

function withSubcommands(command: Command, title = command.name): Titled[] {
  const below = (command.subcommands ?? []).flatMap((inner) => withSubcommands(inner, `${title} ${inner.name}`));
  return [{ title, command }, ...below];
}

export async function allCommands(): Promise<Titled[]> {
  return (await loadCommands()).flatMap((command) => withSubcommands(command));
}

/** Help text is plain, apart from its code spans. */
const prose = (text: string): string => text.replace(/`[^`]*`|[<*_]/g, (match) => (match.length > 1 ? match : `\\${match}`));
const item = ([name, summary]: [string, string]): string => `- ${markdownCode(name)}: ${prose(summary)}`;
const optionList = (options: Record<string, OptionSpec>): string[] => optionRows(options).map(item);

function entry({ title, command }: Titled): string {
  const { summary, details, args = {}, options = {}, examples = [] } = command;
  const isShared = ([key, spec]: [string, OptionSpec]): boolean => (SELECTION as Record<string, OptionSpec>)[key] === spec;
  const selects = Object.entries(SELECTION).every(([key, spec]) => options[key] === spec);
  const items = [
    ...Object.entries(args).map(([name, arg]) => item([flagOf(name), arg.summary])),
    ...(selects ? ['- The [selection](#selection) flags'] : []),
    ...optionList(Object.fromEntries(Object.entries(options).filter((option) => !selects || !isShared(option)))),
  ];
  const lines = [usageOf(command, title), ...examples.map((example) => `$ metarepo ${example}`)];
  const about = prose(`${summary}.${details ? ` ${details}` : ''}`);
  return [`### ${title}`, about, `\`\`\`\n${lines.join('\n')}\n\`\`\``, items.join('\n')].filter(Boolean).join('\n\n');
}

export async function commandReference(): Promise<string> {
  const commands = (await allCommands()).filter(({ command }) => command.run && !command.hidden);
  const sections = Object.entries(SECTIONS).flatMap(([heading, names]) => [
    `## ${heading}`,
    ...commands.filter(({ title }) => names.includes(title.split(' ')[0] ?? '')).map(entry),
  ]);
  const shared = ['## Every command', optionList(GLOBAL_OPTIONS).join('\n'), '## Selection', optionList(SELECTION).join('\n')];
  return [...shared, ...sections].join('\n\n');
}
