// How each kind of checklist item is checked.
import { commandEnvironment, runProcess } from '../../across/process.js';
import { taskLines } from '../../across/tasks.js';
import { gitList } from '../../git/run.js';
import { unique } from '../../support/collections.js';
import { searchLines } from '../../support/line-search.js';
import { oneLine, plural, someOf } from '../../support/words.js';
import { cloneFolder } from '../../workspace/workspace.js';
import { outputAt, outputsOf } from '../protocols/artifacts.js';
import type { CheckKind } from '../protocols/checklist.js';
import { builtinNamed, type Check } from './builtins.js';
import { checkArtifact } from './documents.js';
import { type Inspection, matcher } from './inspection.js';

const COMMAND_SECONDS = 600;
const OUTPUT_LINES = 12;

interface Site {
  label: string;
  folder: string;
  line: string | undefined;
}

const command: Check = async (inspection, spec, progress) => {
  const { workspace, item, phase } = inspection.step;
  const where = spec.in ?? (spec.task ? 'changes' : 'workspace');
  const repos =
    where === 'changes'
      ? unique((await inspection.changes()).map(({ repo }) => repo))
      : where === 'repos'
        ? inspection.repos()
        : undefined;
  const lineOf = spec.task ? taskLines(workspace, spec.task) : () => spec.command;
  const sites: Site[] = repos?.map((repo) => ({
    label: repo.path,
    folder: cloneFolder(workspace, repo),
    line: lineOf(repo),
  })) ?? [
    {
      label: 'the workspace',
      folder: where === 'item' ? `${workspace.root}/${item.folder}` : workspace.root,
      line: spec.command,
    },
  ];
  const timeoutSeconds = spec.timeout ?? COMMAND_SECONDS;
  // What a command needs to know comes in variables, so that no one's text is ever spliced into a shell line.
  const env = {
    ...commandEnvironment(),
    METAREPO_ROOT: workspace.root,
    METAREPO_WORK_ID: item.id,
    METAREPO_WORK_PHASE: phase.id,
  };
  const faults: string[] = [];
  // One at a time, since test suites often share a port or a database.
  for (const { label, folder, line } of sites) {
    if (!line) continue;
    progress?.note(`Running \`${oneLine(line, 60)}\` in ${label}`);
    const { exitCode, ended, stdout, stderr } = await runProcess(folder, line, { env, timeoutSeconds });
    const how = ended === 'timeout' ? `was stopped after ${timeoutSeconds} s` : `exited with ${exitCode ?? ended}`;
    const output = [stdout, stderr].flatMap((text) =>
      text
        .split('\n')
        .filter((one) => one.trim())
        .slice(-OUTPUT_LINES),
    );
    if (exitCode !== 0)
      faults.push([`\`${line}\` ${how} in ${label}.`, ...output.map((one) => `  ${oneLine(one, 200)}`)].join('\n'));
  }
  const idle = sites
    .filter(({ line }) => !line)
    .map(({ label }) => `${label} has no "${spec.task}" command in the registry, so none was run.`);
  return { faults, warnings: sites.length > 0 ? idle : ['No repo has changed, so nothing was run.'] };
};

async function filesIn(inspection: Inspection, where: string): Promise<{ file: string; path: string }[]> {
  const { workspace, draft, item } = inspection.step;
  if (where === 'changes') return (await inspection.changes()).filter(({ hash }) => hash !== undefined);
  if (where === 'item') return draft.filesBelow(item.folder).map((path) => ({ file: path.slice(item.folder.length + 1), path }));
  const prefixes = where === 'repos' ? inspection.repos().map(({ path }) => `${path}/`) : [''];
  const listed = prefixes.map(async (prefix) => {
    const files = await gitList(`${workspace.root}/${prefix}`, ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
    return files.map((file) => ({ file, path: prefix + file }));
  });
  return (await Promise.all(listed)).flat();
}

const glob: Check = async (inspection, { glob: pattern = '', in: where = 'repos', expect = 'present' }) => {
  const matches = matcher([pattern]);
  const files = await filesIn(inspection, where);
  const found = files
    .filter(({ file, path }) => (matches(file) || matches(path)) && inspection.step.draft.exists(path))
    .map(({ path }) => path);
  if (expect === 'absent') return { faults: found.map((path) => `${path} matches ${pattern}.`) };
  return found.length > 0 ? { note: someOf(found, 3) } : { faults: [`No file in the ${where} matches ${pattern}.`] };
};

const grep: Check = async (inspection, { grep: pattern = '', files: globs = [], expect = 'absent' }) => {
  const isWanted = matcher(globs, { anyDepth: true });
  const files = new Map((await inspection.changes()).filter(({ file }) => isWanted(file)).map((file) => [file.path, file]));
  const found = searchLines(pattern, [...files.values()])?.filter(({ path, line }) => files.get(path)?.isAdded(line));
  if (!found) return { faults: [`The pattern ${pattern} was too slow and was stopped.`] };
  if (expect === 'absent')
    return { faults: found.map(({ path, line }) => `${path}:${line}: ${oneLine(files.get(path)?.lines[line - 1] ?? '', 100)}`) };
  return found.length > 0 ? { note: plural(found.length, 'line') } : { faults: [`No added line matches ${pattern}.`] };
};

const artifact: Check = ({ step }, { artifact: file = '', sections }) => {
  const wanted = outputAt(step, file);
  const known = step.protocol.phases.flatMap((phase) =>
    outputsOf(step, { ...phase, outputs: phase.outputs.filter((output) => output.file) }),
  );
  return checkArtifact(step, { ...known.find(({ name }) => name === wanted.name), ...wanted, sections });
};

const judgement: Check = async (inspection, spec) => {
  const { item, phase } = inspection.step;
  const made = item.state.judgements[`${phase.id}/${spec.id}`];
  if (!made) return { pending: 'Nobody has judged this.' };
  const said = `${made.by}: ${made.reason}`;
  if (made.subject !== (await inspection.subjectOf(spec)))
    return { pending: `It has changed since the verdict "${made.verdict}" by ${said}` };
  return made.verdict === 'pass' ? { note: said } : made.verdict === 'warn' ? { warnings: [said] } : { faults: [said] };
};

export const CHECKS: Record<CheckKind, Check> = {
  command,
  task: command,
  glob,
  grep,
  artifact,
  judgement,
  builtin: (inspection, spec, progress) => builtinNamed(spec.builtin ?? '')(inspection, spec, progress),
};
