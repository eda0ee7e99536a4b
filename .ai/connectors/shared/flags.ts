import fs from 'node:fs';
import path from 'node:path';
import { badInput } from './errors.js';
import { decodeText } from './files.js';

export interface Flag {
  /** `text` also comes from a file, with --<name>-file. `list` is repeatable and comma-separated; `repeated` is only repeatable. */
  type: 'string' | 'text' | 'number' | 'boolean' | 'list' | 'repeated';
  summary: string;
  required?: boolean;
  choices?: readonly string[];
}

export type Flags = Record<string, Flag>;

type ValueOf<Spec extends Flag> = {
  string: string;
  text: string;
  number: number;
  boolean: boolean;
  list: string[];
  repeated: string[];
}[Spec['type']];

export type Input<Specs extends Flags> = {
  [Name in keyof Specs as Specs[Name] extends { required: true } ? Name : never]: ValueOf<Specs[Name]>;
} & { [Name in keyof Specs]?: ValueOf<Specs[Name]> };

/** `dryRun` is `--dry-run`. */
export const flagName = (key: string): string => `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

function readTextFile(file: string): string {
  if (file === '-' && process.stdin.isTTY) throw badInput('"-" reads from a pipe, and there is none.');
  if (path.basename(file).toLowerCase() === 'env.json') throw badInput(`${file} holds credentials, so it is never sent.`);
  if (file !== '-' && (fs.statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? true))
    throw badInput(`There is no file ${file}.`);
  return decodeText(fs.readFileSync(file === '-' ? 0 : file), file);
}

function convert(name: string, { type, choices }: Flag, text: string, before: unknown): unknown {
  if (choices && !choices.includes(text)) throw badInput(`${name} cannot be "${text}".`, `Choose from: ${choices.join(', ')}.`);
  const items = type === 'list' ? text.split(',').map((item) => item.trim()) : [text];
  // An unset shell variable must not come to mean everything.
  if (type !== 'text' && items.some((item) => item.trim() === '')) throw badInput(`${name} needs a value.`);
  if (type === 'list' || type === 'repeated') return [...((before ?? []) as string[]), ...items];
  if (before !== undefined) throw badInput(`${name} was given twice.`);
  if (type !== 'number') return text;
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw badInput(`${name} cannot be "${text}".`, 'Give a whole number above 0.');
}

export function parseFlags(flags: Flags, words: string[]): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  const find = (name: string): [string, Flag] | undefined =>
    Object.entries(flags).find(
      ([key, { type }]) => name === flagName(key) || (type === 'text' && name === `${flagName(key)}-file`),
    );
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [name = '', inline] = word.split(/=(.*)/s);
    const [key, flag] = find(name) ?? [];
    if (!key || !flag) {
      const message = name.startsWith('-')
        ? `There is no option ${name}.`
        : 'A value has no option before it. Quote text that holds spaces.';
      throw badInput(message, `The options are ${Object.keys(flags).map(flagName).join(', ')}.`);
    }
    if (flag.type === 'boolean') {
      if (inline !== undefined) throw badInput(`${name} takes no value.`);
      values[key] = true;
      continue;
    }
    // Text may start with dashes, but `--text --dry-run` must not post "--dry-run".
    const text = inline ?? (/^--[a-z][a-z-]*$/.test(rest[0] ?? '') ? undefined : rest.shift());
    if (text === undefined)
      throw badInput(`${name} needs a value.`, `For a value that looks like an option, write ${name}=<value>.`);
    values[key] = convert(name, flag, name === flagName(key) ? text : readTextFile(text), values[key]);
  }
  return values;
}

export function describeFlags(flags: Flags): string {
  const rows = Object.entries(flags).flatMap(([key, { type, summary, required, choices }]) => {
    const value =
      type === 'boolean' ? '' : ` <${choices?.join('|') ?? (type === 'number' ? 'n' : type === 'list' ? 'a,b' : 'text')}>`;
    const remark = required ? ' (required)' : type === 'repeated' ? ' (repeatable)' : '';
    const fromFile = type === 'text' ? [[`${flagName(key)}-file <path>`, 'The same from a file, or from stdin with -']] : [];
    return [[flagName(key) + value, summary + remark], ...fromFile];
  });
  const width = Math.max(...rows.map(([usage = '']) => usage.length));
  return rows.map(([usage = '', summary]) => `  ${usage.padEnd(width)}  ${summary}`).join('\n');
}
