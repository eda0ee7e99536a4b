import path from 'node:path';
import { parseYaml } from '../../files/yaml.js';
import { isRecord } from '../../support/collections.js';
import {
  entriesOf,
  type Format,
  isFalse,
  isTrue,
  type Manifest,
  type ManifestRepo,
  recordOf,
  textOf,
  variableIn,
  withHome,
  wordsOf,
} from '../manifest.js';

interface Collected {
  tasks: Map<string, unknown>;
  targets: Map<string, unknown>;
  /** The names that any `env` sets. A task that needs one would run with it empty. */
  variables: Set<string>;
  shell?: string;
  files: Set<string>;
}

const POSIX_SHELL = /^(\S*\/)?(sh|bash|zsh|dash)( -\w*c)?$/;
const MOST_TASK_DEPTH = 10;
const MOST_TASK_LENGTH = 100_000;

const resolvePath = (folder: string, written: string): string => path.resolve(folder, withHome(written));

function noteVariables(env: unknown, { variables }: Collected): void {
  for (const name of Object.keys(recordOf(env))) variables.add(name);
}

async function collect(manifest: Manifest, file: string, text: string, collected: Collected): Promise<void> {
  const folder = path.dirname(file);
  const document = recordOf(parseYaml(text, manifest.name, { scalarsAsText: true }));
  collected.files.add(file);
  collected.shell ??= textOf(document.shell);
  noteVariables(document.env, collected);
  manifest.loseOthers(document, ['import', 'projects', 'tasks', 'targets', 'shell']);
  for (const [name, value] of entriesOf(manifest, document.projects, 'projects')) {
    const project = recordOf(value);
    const [written = name, url] = [textOf(project.path), textOf(project.url)];
    const resolved = resolvePath(folder, written);
    const onlyByCommand =
      !url && textOf(project.clone) ? 'only its "clone" command says where it is, and that is never run' : undefined;
    const isOff = isFalse(project.sync) ? ['no-sync'] : [];
    noteVariables(project.env, collected);
    manifest.loseOthers(project, ['path', 'url', 'desc', 'tags', 'branch', 'sync'], name);
    if (isOff[0]) manifest.lose('"sync: false", which became the tag no-sync: run `yarn setup --exclude no-sync`', name);
    manifest.add({
      name,
      folder: resolved,
      url,
      description: textOf(project.desc),
      branch: textOf(project.branch),
      tags: wordsOf([project.tags, isOff].flat()),
      skip: variableIn(withHome(written), url) ?? onlyByCommand,
    });
  }
  for (const [name, task] of entriesOf(manifest, document.tasks, 'tasks')) collected.tasks.set(name, task);
  for (const [name, target] of entriesOf(manifest, document.targets, 'targets')) collected.targets.set(name, target);
  for (const included of wordsOf(document.import) ?? []) {
    const next = resolvePath(folder, included);
    await manifest.read(next, (inner) => (collected.files.has(next) ? undefined : collect(manifest, next, inner, collected)));
  }
}

/** A task as one shell line, or why it cannot be one. */
function lineOf(value: unknown, collected: Collected, depth = 0): string | { why: string } {
  const task = isRecord(value) ? value : { cmd: value };
  if (!POSIX_SHELL.test(textOf(task.shell) ?? collected.shell ?? 'sh')) return { why: 'are written for another shell' };
  if (depth > MOST_TASK_DEPTH) return { why: 'call each other too deeply' };
  const variables = [...collected.variables, ...Object.keys(recordOf(task.env))];
  const [called, own] = [textOf(task.task), textOf(task.cmd)];
  const usesVariable = [...(own ?? '').matchAll(/\$\{?(\w+)/g)].some(([, name = '']) => variables.includes(name));
  if (usesVariable || Object.keys(recordOf(task.env)).length > 0) return { why: 'need "env"' };
  const lines: string[] = [];
  for (const step of [...(called ? [collected.tasks.get(called)] : []), ...(Array.isArray(task.commands) ? task.commands : [])]) {
    const line = lineOf(step, collected, depth + 1);
    if (typeof line !== 'string') return line;
    if (lines.push(line) > 100 || line.length > MOST_TASK_LENGTH) return { why: 'are too long' };
  }
  if (own) lines.push(own);
  if (lines.length === 0) return { why: 'have no command' };
  // Each of mani's steps has a shell of its own.
  return lines.map((line) => (lines.length > 1 && /[\n;|&#]|\bcd\b/.test(line) ? `(${line}\n)` : line)).join(' && ');
}

/** The projects that a target picks. Undefined for all. */
function targetOf(manifest: Manifest, target: Record<string, unknown>): string[] | undefined {
  const [projects, tags, paths] = [wordsOf(target.projects), wordsOf(target.tags), wordsOf(target.paths)];
  if (isTrue(target.all) || !(projects || tags || paths)) return undefined;
  const isBelow = ({ folder }: ManifestRepo, outer: string): boolean =>
    (folder + path.sep).startsWith(path.resolve(manifest.folder, outer) + path.sep);
  return manifest.repos
    .filter((repo) => projects?.includes(repo.name) ?? true)
    .filter((repo) => tags?.every((tag) => repo.tags?.includes(tag)) ?? true)
    .filter((repo) => paths?.some((outer) => isBelow(repo, outer)) ?? true)
    .map(({ name }) => name);
}

export const mani: Format = {
  isAnchored: true,
  async read(manifest, text) {
    const collected: Collected = { tasks: new Map(), targets: new Map(), variables: new Set(), files: new Set() };
    await collect(manifest, manifest.file, text, collected);
    for (const [name, value] of collected.tasks) {
      const task = recordOf(value);
      const target = recordOf(isRecord(task.target) ? task.target : collected.targets.get(textOf(task.target) ?? 'default'));
      const line = textOf(target.tags_expr) ? { why: 'choose projects by "tags_expr"' } : lineOf(value, collected);
      if (typeof line !== 'string') manifest.lose(`tasks that ${line.why}`, name);
      else manifest.tasks.set(name, { command: line, description: textOf(task.desc), repos: targetOf(manifest, target) });
      manifest.loseOthers(task, ['name', 'cmd', 'commands', 'desc', 'target', 'shell', 'env'], name);
    }
  },
};
