import { isNode, isSeq } from 'yaml';
import type { Draft } from '../files/draft.js';
import { valueAt } from '../files/json.js';
import { parseYamlDocument } from '../files/yaml.js';

const PIPELINE = '.gitlab-ci.yml';

/** Spliced as text, since a YAML writer would reformat the team's whole pipeline. */
function withInclude(text: string, file: string): string {
  // A pipeline may start with a `spec` document.
  const start = /^spec:[\s\S]*?^---.*\n/m.exec(text);
  if (start) {
    const offset = start.index + start[0].length;
    return text.slice(0, offset) + withInclude(text.slice(offset), file);
  }
  const include = parseYamlDocument(text, PIPELINE).get('include', true);
  const item = `- local: ${file}\n`;
  if (!isNode(include) || !include.range) return `${text.trimEnd()}${text.trim() ? '\n\n' : ''}include:\n  ${item}`;
  const present = [include.toJSON() ?? []].flat();
  const paths = present.map((entry) => String(valueAt(entry, ['local']) ?? entry).replace(/^\//, ''));
  if (paths.some((known) => known === file || /^\.gitlab\/(metarepo-)?\*+\.yml$/.test(known))) return text;
  const [from, to] = include.range;
  if (isSeq(include) && !include.flow) {
    const indent = text.slice(text.lastIndexOf('\n', from) + 1, from);
    return text.slice(0, from) + item + indent + text.slice(from);
  }
  const items = [...present.map((entry) => `- ${JSON.stringify(entry)}\n`), item];
  return `${text.slice(0, from).trimEnd()}\n${items.map((line) => `  ${line}`).join('')}${text.slice(to).replace(/^\n/, '')}`;
}

/** GitLab reads only .gitlab-ci.yml, so that must include each job's file. */
export function includeInPipeline(draft: Draft, file: string): void {
  const edited = withInclude(draft.readText(PIPELINE) ?? '', file);
  draft.writeText(PIPELINE, edited);
  const stages = /^stages:(.*(?:\n[ \t#-].*)*)/m.exec(edited)?.[1];
  if (stages === undefined || /(?<![\w-])test(?![\w-])/.test(stages)) return;
  const message = `${PIPELINE} has no stage "test", in which ${file} would run, so GitLab will refuse the pipeline.`;
  draft.report('warning', PIPELINE, {
    code: 'no-test-stage',
    message,
    hint: 'Add that stage, or give the job a "stage" of yours.',
  });
}
