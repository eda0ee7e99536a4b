import type { Problem } from '../files/plan.js';
import { type ErrorInfo, errorInfo, toMetarepoError, usageError } from '../support/errors.js';
import { SILENT } from '../support/progress.js';
import { plural, suggest } from '../support/words.js';
import { COMMAND_NAMES, loadCommand } from './catalog.js';
import type { Command, Place, Terminal } from './command.js';
import { assertNpmTookNoFlag } from './npm-flags.js';
import { Output } from './output.js';
import { type Parsed, parseCommandLine } from './parse.js';
import { TerminalProgress } from './progress.js';

interface Resolved {
  command: Command;
  title: string;
  words: string[];
}

const isGlobalFlag = (word: string | undefined): boolean => /^(--(json|verbose|yes|help)|-[yh])$/.test(word ?? '');
const printJson = (value: object): unknown => process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);

const listedNames = (commands: readonly Command[]): string[] => commands.flatMap(({ name, hidden }) => (hidden ? [] : name));

async function subcommandsOf(command: Command, place: Place): Promise<Command[]> {
  return [...(command.subcommands ?? []), ...((await command.moreSubcommands?.(place)) ?? [])];
}

/** What other multi-repo tools call our commands. */
const ELSEWHERE_CALLED: Record<string, string> = {
  init: 'create',
  new: 'create',
  clone: 'setup',
  install: 'setup',
  pull: 'update',
  fetch: 'update',
  foreach: 'exec',
  worktree: 'tree',
  version: '--version',
};

function hintForUnknown(word: string): string {
  if (word.startsWith('-')) return 'Flags go after the command. See `metarepo --help`.';
  return Object.hasOwn(ELSEWHERE_CALLED, word) ? `Did you mean "${ELSEWHERE_CALLED[word]}"?` : suggest(word, COMMAND_NAMES);
}

async function resolve(argv: string[], place: Place): Promise<Resolved> {
  const words = [...argv];
  const flags: string[] = [];
  const nextWord = (): string | undefined => {
    while (isGlobalFlag(words[0])) flags.push(words.shift() as string);
    return words[0];
  };
  let title = nextWord() ?? '';
  let command = await loadCommand(title);
  if (!command) throw usageError('unknown-command', `There is no command "${title}".`, hintForUnknown(title));
  words.shift();
  while (command.subcommands) {
    const word = nextWord();
    if (word === undefined || word.startsWith('-')) break;
    const isNamed = ({ name }: Command): boolean => name === word;
    const known: Command[] = command.subcommands.some(isNamed) ? command.subcommands : await subcommandsOf(command, place);
    const found: Command | undefined = known.find(isNamed);
    if (!found && command.args) break;
    if (!found) {
      const hint = [suggest(word, listedNames(known)), command.otherwise].filter(Boolean).join(' ');
      throw usageError('unknown-command', `There is no command "${title} ${word}".`, hint);
    }
    [command, title] = [found, `${title} ${words.shift()}`];
  }
  return { command, title, words: [...flags, ...words] };
}

async function askForMissing({ command, title }: Resolved, { missing, values }: Parsed, terminal: Terminal): Promise<void> {
  for (const name of missing) {
    const { summary = name, variadic } = command.args?.[name] ?? {};
    const example = command.examples?.[0] ? `For example: metarepo ${command.examples[0]}` : `See \`metarepo ${title} --help\`.`;
    if (!terminal.interactive) throw usageError('usage', `\`${title}\` needs <${name}>.`, example);
    const given = await (await import('./prompts.js')).askText(summary);
    values[name] = variadic ? given.split(/\s+/) : given;
  }
}

function problemsFailure(problems: readonly Problem[]): ErrorInfo | undefined {
  const [first, ...more] = problems.filter(({ level }) => level === 'error');
  return (
    first && {
      code: first.code,
      message: first.message + (more.length > 0 ? ` (and ${plural(more.length, 'more problem')})` : ''),
      hint: first.hint,
    }
  );
}

async function execute(argv: string[], place: Place, terminal: Terminal, errors: Output): Promise<number> {
  const resolved = await resolve(argv, place);
  const { command, title } = resolved;
  assertNpmTookNoFlag(command, resolved.words);
  const parsed = parseCommandLine(command, title, resolved.words);
  if (parsed.values.help || !command.run) {
    const subcommands = await subcommandsOf(command, place);
    if (!parsed.values.help)
      throw usageError('usage', `\`${title}\` needs a command.`, `Choose from: ${listedNames(subcommands).join(', ')}.`);
    const help = (await import('./help.js')).commandHelp(command, title, subcommands);
    if (terminal.json) printJson({ ok: true, help });
    else process.stdout.write(help);
    return 0;
  }
  terminal.rest = parsed.rest;
  await askForMissing(resolved, parsed, terminal);
  const input = { ...parsed.values, ...place } as Parameters<typeof command.run>[0];
  const result = await command.run(input, terminal);
  const { problems = [] } = result as { problems?: Problem[] };
  const ownError = command.failure?.(result, input);
  const error = ownError ?? problemsFailure(problems);
  if (terminal.json) printJson({ ok: !error, ...(error && { error }), ...result });
  else {
    command.print?.(result, terminal.out, input);
    for (const { level, message, hint } of problems) errors.notice(level, message, hint);
    if (ownError) errors.notice('error', ownError.message, ownError.hint);
  }
  return error ? 1 : 0;
}

/** Runs one command line and returns its exit code. */
export async function dispatch(argv: string[], where: Omit<Place, 'progress'>): Promise<number> {
  const own = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const [json, verbose, yes] = [own.includes('--json'), own.includes('--verbose'), own.includes('--yes') || own.includes('-y')];
  const progress = new TerminalProgress();
  const errors = new Output(process.stderr, () => progress.clear());
  const out = json ? errors : new Output(process.stdout, () => progress.clear());
  const interactive = !!process.stdin.isTTY && !!process.stdout.isTTY && !json && !yes;
  // A reader such as `head` may close the pipe. The work must still finish.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  try {
    return await execute(
      argv,
      { ...where, progress: json ? SILENT : progress },
      { out, json, verbose, yes, interactive, rest: [], catalog: { names: COMMAND_NAMES, load: loadCommand } },
      errors,
    );
  } catch (thrown) {
    const error = toMetarepoError(thrown);
    if (json) printJson({ ok: false, error: errorInfo(error) });
    else errors.notice('error', error.message, error.hint);
    if (verbose && thrown instanceof Error) errors.line({ text: thrown.stack ?? '', tone: 'dim' });
    return error.exitCode;
  } finally {
    progress.clear();
  }
}
