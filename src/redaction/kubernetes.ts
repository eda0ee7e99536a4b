// Every value under `data` or `stringData` in a Kubernetes Secret, whatever its name.
import { credential, type Match } from './rule.js';
import type { Source } from './source.js';
import { isStandIn } from './values.js';

export const KUBERNETES_RULE = 'kubernetes-secret';

/** A document, or an item of a `kind: List`. */
const OBJECT_START = /^(?=---| {0,8}- (?:apiVersion|kind):)/m;
const YAML_ENTRY = /^ +(?!type:|port:|provider:)[\w.-]+: +(?:"([^"\\]+)"|'([^']+)'|([^\s"'|>&*!{[#]\S*))[ \t]*(?: #.*)?$/d;
const BLOCK_START = /^ +[\w.-]+: +[|>][-+\d]{0,2}\s*$/;
const JSON_DATA = /"(?:data|stringData)"\s{0,40}:\s{0,40}\{[^{}]*/g;
const JSON_VALUE = /"[\w.-]{1,253}"\s{0,40}:\s{0,40}"([^"\\]*(?:\\.[^"\\]*)*)"/dg;

const indentOf = (line: string): number => line.search(/[^ ]|$/);

/** `data` counts only beside `kind`, since other objects refer to a Secret by its kind too. */
function* inYaml(object: string, offset: number): Generator<Match> {
  const column = /^([ -]*)kind: ["']?Secret["']?[ \t]*$/m.exec(object)?.[1]?.length;
  if (column === undefined) return;
  let isInData = false;
  let block: { indent: number; lines: number } | undefined;
  for (const { 0: line, index } of object.matchAll(/^[ \t]*\S.*/gm)) {
    const [indent, at] = [indentOf(line), offset + index];
    if (block && indent > block.indent) {
      yield { ...credential(KUBERNETES_RULE, at + indent, at + line.trimEnd().length), continues: block.lines++ > 0 };
    } else if (indent <= column && line[indent] !== '#') {
      isInData = indent === column && /^(data|stringData):\s*$/.test(line.slice(indent));
      block = undefined;
    } else if (isInData) {
      block = BLOCK_START.test(line) ? { indent, lines: 0 } : undefined;
      const [start, end] = YAML_ENTRY.exec(line)?.indices?.slice(1).find(Boolean) ?? [];
      if (start && end) yield credential(KUBERNETES_RULE, at + start, at + end);
    }
  }
}

function* valuesIn({ text, syntax, file }: Source): Generator<Match> {
  if (syntax === 'yaml') {
    let offset = 0;
    for (const object of text.split(OBJECT_START)) {
      yield* inYaml(object, offset);
      offset += object.length;
    }
  } else if (file.endsWith('.json') && /"kind"\s{0,40}:\s{0,40}"Secret"/.test(text)) {
    for (const { 0: data, index } of text.matchAll(JSON_DATA)) {
      for (const { indices } of data.matchAll(JSON_VALUE)) {
        const [start = 0, end = 0] = indices?.[1] ?? [];
        yield credential(KUBERNETES_RULE, index + start, index + end);
      }
    }
  }
}

export function findKubernetesSecrets(source: Source): Match[] {
  const { text } = source;
  return text.includes('Secret') ? [...valuesIn(source)].filter(({ start, end }) => !isStandIn(text.slice(start, end))) : [];
}
