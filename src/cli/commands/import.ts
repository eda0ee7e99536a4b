import { usageError } from '../../support/errors.js';
import { type Command, commandsIn, defineCommand } from '../command.js';
import { flagOf } from '../options.js';

/** Each source is a command named after the argument or option that chooses it, such as `file` or `scan`. */
const SOURCES = commandsIn(import.meta.glob<{ default: Command }>('./import/*.ts', { eager: true }));

function chosenSource(input: object): Command {
  const [source, other] = SOURCES.filter(({ name }) => [Reflect.get(input, name)].flat().some(Boolean));
  if (source && !other) return source;
  const ways = SOURCES.map(({ name, args }) => (args?.[name] ? `a <${name}>` : `--${flagOf(name)}`));
  throw usageError('usage', '`import` needs exactly one source.', `Give one of: ${ways.join(', ')}.`);
}

const importCommand: Command = {
  ...defineCommand({ name: 'import', summary: 'Bring in the repos or agent files that a team already has' }),
  details: SOURCES.flatMap(({ details }) => details ?? []).join('\n'),
  args: Object.assign({}, ...SOURCES.map(({ args }) => args)),
  options: Object.assign({}, ...SOURCES.map(({ options }) => options)),
  examples: SOURCES.flatMap(({ examples }) => examples ?? []),
  run: (input, terminal) => chosenSource(input).run?.(input, terminal) ?? {},
  print: (result, out, input) => chosenSource(input).print?.(result, out, input),
  failure: (result, input) => chosenSource(input).failure?.(result, input),
};

export default importCommand;
