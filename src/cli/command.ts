import type { ErrorInfo } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import type { Output } from './output.js';

/** A flag. Its key is in camel case: `dryRun` is `--dry-run`. */
export interface OptionSpec {
  /** `list` is repeatable and comma-separated; `repeated` is only repeatable, for values that may hold commas. */
  type: 'boolean' | 'string' | 'number' | 'list' | 'repeated';
  summary: string;
  /** What help calls the value. Shell completion knows repo, group, tag, repo|group|tag, task and tree. */
  value?: string;
  short?: string;
  choices?: readonly string[];
}

/** A positional argument. A missing one that is required is asked for on a terminal. */
export interface ArgSpec {
  summary: string;
  optional?: boolean;
  variadic?: boolean;
  /** As for an option. */
  value?: string;
}

type OptionValue<Spec> = Spec extends { type: 'boolean' }
  ? boolean
  : Spec extends { type: 'number' }
    ? number | undefined
    : Spec extends { type: 'list' | 'repeated' }
      ? string[]
      : Spec extends { choices: readonly (infer Choice)[] }
        ? Choice | undefined
        : string | undefined;
type ArgValue<Spec> = Spec extends { variadic: true } ? string[] : Spec extends { optional: true } ? string | undefined : string;

/** Where the command runs. With the arguments and flags, this is what the library's functions take. */
export interface Place {
  cwd: string;
  root?: string;
  progress: Progress;
}

export type Input<Args, Options> = Place & { [Name in keyof Args]: ArgValue<Args[Name]> } & {
  [Name in keyof Options]: OptionValue<Options[Name]>;
};

/** The commands, for one that cannot import their list without a cycle. */
export interface Catalog {
  names: readonly string[];
  load(name: string): Promise<Command | undefined>;
}

export interface Terminal {
  /** With --json this writes to stderr, so that stdout holds the one object. */
  out: Output;
  json: boolean;
  verbose: boolean;
  yes: boolean;
  /** Whether a question may be asked: a person is at a terminal, and gave neither --yes nor --json. */
  interactive: boolean;
  /** The words after `--`, for a command with `rest`. */
  rest: string[];
  catalog: Catalog;
}

export interface CommandSpec<Args, Options, Result> {
  name: string;
  /** One line, with no full stop. */
  summary: string;
  /** A paragraph for the command's own help. */
  details?: string;
  args?: Args;
  options?: Options;
  /** What help calls the words after `--`. Without this they count as arguments. */
  rest?: string;
  /** Each without the leading `metarepo`. */
  examples?: string[];
  subcommands?: Command[];
  /** Subcommands that depend on the workspace. */
  moreSubcommands?(place: Place): Promise<Command[]>;
  /** A sentence for someone who asks for a subcommand that is not there. */
  otherwise?: string;
  hidden?: boolean;
  /** Returns the fields that --json prints. Missing on a command that only groups others. */
  run?(input: Input<Args, Options>, terminal: Terminal): Result | Promise<Result>;
  print?(result: NoInfer<Result>, out: Output, input: Input<Args, Options>): void;
  /** Makes a result a failure, with exit code 1. It is still printed first. Error-level `problems` always do. */
  failure?(result: NoInfer<Result>, input: Input<Args, Options>): ErrorInfo | undefined;
}

export type Command = CommandSpec<Record<string, ArgSpec>, Record<string, OptionSpec>, object>;

type None = Record<never, never>;

/** The default export of each file in commands/. The file is named after the command. */
export function defineCommand<
  Result extends object,
  const Args extends Record<string, ArgSpec> = None,
  const Options extends Record<string, OptionSpec> = None,
>(spec: CommandSpec<Args, Options, Result>): Command {
  return spec as unknown as Command;
}

/** The commands that `import.meta.glob(..., { eager: true })` found. */
export function commandsIn(modules: Record<string, { default: Command }>): Command[] {
  return Object.values(modules).map((module) => module.default);
}
