import type { Table } from '../facts.js';
import { blankOut, lineFinder } from './lines.js';

export function readPrisma(text: string, file: string): Table[] {
  const [code, lineAt] = [blankOut(text, /\/\/.*/g), lineFinder(text)];
  const models = [...code.matchAll(/^[ \t]*model\s+(\w+)\s*\{([\s\S]*?)^[ \t]*\}/gm)];
  const names = new Set(models.map((model) => model[1]));
  return models.map(({ 1: model = '', 2: body = '', index }) => ({
    name: /@@map\(\s*(?:name:\s*)?"([^"]+)"/.exec(body)?.[1] ?? model,
    via: 'prisma',
    file,
    line: lineAt(index),
    // A field whose type is a model is a relation, not a column.
    columns: [...body.matchAll(/^[ \t]*(\w+)[ \t]+(\w+)(.*)/gm)]
      .filter((field) => !names.has(field[2]))
      .map((field) => /@map\("([^"]+)"/.exec(field[3] ?? '')?.[1] ?? field[1] ?? ''),
  }));
}

const NAME = '(?:[`"[]?\\w+[`"\\]]?\\.)?[`"[]?(\\w+)[`"\\]]?';
const STATEMENT = new RegExp(
  `\\b(create|drop|alter)\\s+(?:unlogged\\s+)?table\\s+(?:if\\s+(?:not\\s+)?exists\\s+)?(?:only\\s+)?${NAME}([^;]*)`,
  'gi',
);
const NOT_A_COLUMN = /^(constraint|primary|foreign|unique|key|index|check|fulltext|like|exclude|not|default)$/i;
const CHANGE = new RegExp(
  `\\b(add|drop|rename)\\s+(?:column\\s+)?(?:if\\s+(?:not\\s+)?exists\\s+)?${NAME}(?:\\s+(?:to\\s+)?${NAME})?`,
  'gi',
);

function columnsOf(definition: string): string[] {
  let inner = definition.slice(definition.indexOf('(') + 1);
  for (let depth = 0; depth < 5; depth++) inner = inner.replace(/\([^()]*\)/g, '');
  return inner
    .split(',')
    .flatMap((part) => /^\s*[`"[]?(\w+)/.exec(part)?.[1] ?? [])
    .filter((name) => !NOT_A_COLUMN.test(name));
}

/** The tables that remain once the migrations have run in the order of their names. */
export function readMigrations(files: readonly { file: string; text: string }[]): Table[] {
  const tables = new Map<string, Table>();
  const order = (file: string): string => file.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  const forward = files.filter(({ file }) => !/(^|[./_-])(down|rollback|undo)\.sql$/i.test(file));
  for (const { file, text } of forward.toSorted((a, b) => (order(a.file) < order(b.file) ? -1 : 1))) {
    const up = text.replace(/^--\s*(\+goose down|\+migrate down|migrate:down)[\s\S]*/im, '');
    const lineAt = lineFinder(text);
    for (const { 1: verb = '', 2: name = '', 3: rest = '', index } of blankOut(up, /--.*|\/\*[\s\S]*?\*\/|'[^'\n]*'/g).matchAll(
      STATEMENT,
    )) {
      const table = tables.get(name.toLowerCase());
      if (/create/i.test(verb))
        tables.set(name.toLowerCase(), { name, via: 'sql', file, line: lineAt(index), columns: columnsOf(rest) });
      else if (/drop/i.test(verb)) tables.delete(name.toLowerCase());
      for (const [, change = '', column = '', other = ''] of table && /alter/i.test(verb) ? rest.matchAll(CHANGE) : []) {
        if (!table || NOT_A_COLUMN.test(column)) continue;
        if (/^to$/i.test(column)) {
          tables.delete(name.toLowerCase());
          tables.set(other.toLowerCase(), Object.assign(table, { name: other }));
        } else if (/add/i.test(change)) table.columns.push(column);
        else table.columns = table.columns.flatMap((each) => (each !== column ? [each] : /rename/i.test(change) ? [other] : []));
      }
    }
  }
  return [...tables.values()];
}
