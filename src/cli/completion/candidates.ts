import { taskNames } from '../../across/tasks.js';
import { Draft } from '../../files/draft.js';
import { groupBy } from '../../support/collections.js';
import { oneLine } from '../../support/words.js';
import { itemIds } from '../../work/item.js';
import { readTreeRecords } from '../../workspace/tree-record.js';
import { openWorkspace, type Workspace } from '../../workspace/workspace.js';
import type { Catalog, Command, OptionSpec, Place } from '../command.js';
import { flagOf, GLOBAL_OPTIONS } from '../options.js';

export interface Candidate {
  value: string;
  description?: string;
}

const plain = (values: readonly string[], description?: string): Candidate[] => values.map((value) => ({ value, description }));

function repoNames({ repos }: Workspace): Candidate[] {
  const named = groupBy(repos, (repo) => repo.name);
  return repos.map(({ name, path, description }) => ({
    value: named.get(name)?.length === 1 ? name : path,
    description: description || path,
  }));
}

const groupNames = ({ groups }: Workspace): Candidate[] => groups.map(({ name }) => ({ value: name, description: 'group' }));
const tagNames = ({ repos }: Workspace): Candidate[] => repos.flatMap(({ tags }) => plain(tags, 'tag'));

/** By the `value` of an argument or option. */
const NAMES: Record<string, (workspace: Workspace) => Candidate[]> = {
  repo: repoNames,
  group: groupNames,
  tag: tagNames,
  'repo|group|tag': (workspace) => [...repoNames(workspace), ...groupNames(workspace), ...tagNames(workspace)],
  task: (workspace) => plain(taskNames(workspace), 'task'),
  work: ({ root }) => plain(itemIds(new Draft(root)), 'work item'),
  tree: ({ root }) => readTreeRecords(root).map(({ name, branch }) => ({ value: name, description: branch })),
};

function valuesOf(spec: Pick<OptionSpec, 'value' | 'choices'> | undefined, place: Place): Candidate[] {
  if (spec?.choices) return plain(spec.choices);
  try {
    return NAMES[spec?.value ?? '']?.(openWorkspace(place)) ?? [];
  } catch {
    // Outside a workspace, or with a broken registry, there is just nothing to offer.
    return [];
  }
}

/** The words of a line, as a shell would split it. The last is the one being typed, which may be empty. */
function splitLine(line: string): string[] {
  const words = line.match(/(?:\\.?|'[^']*'?|"[^"]*"?|[^\s\\'"])+/gs) ?? [];
  const isBetweenWords = !line.endsWith(words.at(-1) ?? '\0');
  const unquote = (word: string): string => word.replace(/\\(.?)|'([^']*)'?|"([^"]*)"?/gs, '$1$2$3');
  return [...words.map(unquote), ...(isBetweenWords ? [''] : [])];
}

interface Position {
  command: Command | undefined;
  /** The option whose value comes next. */
  awaited?: OptionSpec;
  positionals: number;
}

const optionsOf = (command?: Command): [string, OptionSpec][] =>
  Object.entries<OptionSpec>({ ...command?.options, ...GLOBAL_OPTIONS }).map(([key, spec]) => [`--${flagOf(key)}`, spec]);
const findOption = (command: Command | undefined, word: string): OptionSpec | undefined =>
  optionsOf(command).find(([flag, { short }]) => flag === word || `-${short}` === word)?.[1];

/** Undefined where the words are not ours to complete. */
async function locate(words: readonly string[], catalog: Catalog): Promise<Position | undefined> {
  const at: Position = { command: undefined, positionals: 0 };
  for (const word of words) {
    const subcommand = at.positionals === 0 && at.command?.subcommands?.find(({ name }) => name === word);
    if (word === '--') return undefined;
    if (at.awaited) at.awaited = undefined;
    else if (word.startsWith('-')) {
      const option = findOption(at.command, word);
      at.awaited = option?.type === 'boolean' ? undefined : option;
    } else if (subcommand) at.command = subcommand;
    else if (at.command) at.positionals++;
    else if (word !== 'help') {
      at.command = await catalog.load(word);
      if (!at.command) return undefined;
    }
  }
  return at;
}

function offers({ command, awaited, positionals }: Position, typed: string, catalog: Catalog, place: Place): Candidate[] {
  const [, flag = '', equals = ''] = (!awaited && /^(--[\w-]+)(=)/.exec(typed)) || [];
  const option = awaited ?? (equals ? findOption(command, flag) : undefined);
  if (option) {
    const lead = option.type === 'list' && typed.includes(',') ? typed.slice(0, typed.lastIndexOf(',') + 1) : flag + equals;
    return valuesOf(option, place).map((candidate) => ({ ...candidate, value: lead + candidate.value }));
  }
  if (typed.startsWith('-')) return optionsOf(command).map(([value, { summary }]) => ({ value, description: summary }));
  if (!command) return plain(catalog.names);
  const args = Object.values(command.args ?? {});
  const subcommands = positionals === 0 ? (command.subcommands ?? []).filter(({ hidden }) => !hidden) : [];
  return [
    ...subcommands.map(({ name, summary }) => ({ value: name, description: summary })),
    ...valuesOf(args[positionals] ?? args.find(({ variadic }) => variadic), place),
  ];
}

/** What could finish the last word of a command line. */
export async function candidatesFor(line: string, catalog: Catalog, place: Place): Promise<Candidate[]> {
  const [, ...words] = splitLine(line);
  const typed = words.pop() ?? '';
  const position = await locate(words, catalog);
  const matching = (position ? offers(position, typed, catalog, place) : []).filter(
    ({ value }) => value.startsWith(typed) && !/\p{Cc}/u.test(value),
  );
  return [...groupBy(matching, ({ value }) => value)].map(([value, [first]]) => ({
    value,
    description: oneLine(first?.description ?? '', 70),
  }));
}
