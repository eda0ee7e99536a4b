import { parseArgs } from 'node:util';
import { hideCredentials } from '../git/url.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import type { Command, OptionSpec } from './command.js';
import { flagOf, GLOBAL_OPTIONS } from './options.js';

export interface Parsed {
  values: Record<string, unknown>;
  rest: string[];
  /** Required arguments that were not given. */
  missing: string[];
}

function noValue(flag: string, spec: OptionSpec): Error {
  return usageError('usage', `${flag} needs a value.`, `Write it as ${flag} <${spec.value ?? 'value'}>.`);
}

function convert(flag: string, spec: OptionSpec, text: string, before: unknown): unknown {
  const items =
    spec.type === 'list'
      ? text
          .split(',')
          .map((item) => item.trim())
          .filter(Boolean)
      : [text];
  // An empty selection from an unset shell variable must not come to mean everything.
  if (items.length === 0) throw noValue(flag, spec);
  const unknown = spec.choices && items.find((item) => !spec.choices?.includes(item));
  if (unknown !== undefined) throw usageError('usage', `${flag} cannot be "${unknown}".`, suggest(unknown, spec.choices ?? []));
  if (spec.type === 'list' || spec.type === 'repeated') return [...(before as string[]), ...items];
  if (spec.type === 'string') return text;
  const isCount = spec.value === 'n';
  if ((isCount ? /^\d+$/ : /^\d+(\.\d+)?$/).test(text) && Number(text) > 0) return Number(text);
  throw usageError('usage', `${flag} cannot be "${text}".`, `Give a ${isCount ? 'whole ' : ''}number above 0.`);
}

/** `words` is what follows the command's name, and `title` the name in full. */
export function parseCommandLine(command: Command, title: string, words: string[]): Parsed {
  // Node has already decoded them, so the letters cannot be recovered.
  const garbled = words.find((word) => word.includes('\ufffd'));
  if (garbled) {
    const hint = 'Type it in a UTF-8 terminal, with a locale such as C.UTF-8.';
    throw usageError('unknown-encoding', `"${hideCredentials(garbled)}" is not UTF-8.`, hint);
  }
  const specs = new Map<string, [string, OptionSpec]>();
  const values: Record<string, unknown> = {};
  for (const [key, spec] of Object.entries<OptionSpec>({ ...GLOBAL_OPTIONS, ...command.options })) {
    specs.set(flagOf(key), [key, spec]);
    values[key] = spec.type === 'boolean' ? false : spec.type === 'list' || spec.type === 'repeated' ? [] : undefined;
  }
  const options = Object.fromEntries(
    [...specs].map(([flag, [, { type, short }]]) => [
      flag,
      { type: type === 'boolean' ? type : ('string' as const), ...(short && { short }) },
    ]),
  );
  const seeHelp = `See \`metarepo ${title} --help\`.`;
  const positionals: string[] = [];
  const rest: string[] = [];
  let target = positionals;
  for (const token of parseArgs({ args: words, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') target.push(token.value);
    if (token.kind === 'option-terminator' && command.rest) target = rest;
    if (token.kind !== 'option') continue;
    const [key, spec] = specs.get(token.name) ?? [];
    if (!key || !spec) {
      const hint = command.rest
        ? `Put the ${command.rest} after \`--\`. ${seeHelp}`
        : suggest(
            token.rawName,
            [...specs.keys()].map((flag) => `--${flag}`),
          );
      throw usageError('usage', `\`${title}\` has no option ${token.rawName}.`, hint);
    }
    const swallowedFlag = !token.inlineValue && /^--[a-z][\w-]*$/.test(token.value ?? '');
    if (spec.type === 'boolean' ? token.value !== undefined : token.value === undefined || swallowedFlag) {
      throw spec.type === 'boolean'
        ? usageError('usage', `${token.rawName} takes no value.`, seeHelp)
        : noValue(token.rawName, spec);
    }
    values[key] = token.value === undefined ? true : convert(token.rawName, spec, token.value, values[key]);
  }

  const missing: string[] = [];
  for (const [name, { optional, variadic }] of Object.entries(command.args ?? {})) {
    if (positionals.length === 0 && !optional) missing.push(name);
    values[name] = variadic ? positionals.splice(0) : (positionals.shift() ?? values[name]);
  }
  if (positionals[0] !== undefined && !values.help) {
    const selecting = command.options?.exclude ? 'To select repos, use --repo, --group or --tag. ' : '';
    const advice = command.args ? 'Put text that has spaces in quotes. ' : selecting;
    const hint = command.rest ? `Put the ${command.rest} after \`--\`.` : advice + seeHelp;
    throw usageError('usage', `\`${title}\` does not take "${hideCredentials(positionals[0])}".`, hint);
  }
  return { values, rest, missing };
}
