// The checks that a checklist names with `builtin:`.
import { usageError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { plural, someOf, suggest } from '../../support/words.js';
import { checkContractsOf, checkContractsWritten } from '../contracts.js';
import { namedRepos } from '../item.js';
import { outputAt, outputsOf } from '../protocols/artifacts.js';
import type { CheckSpec } from '../protocols/checklist.js';
import { checkFindings } from '../retro.js';
import { requirementFaults, STORY_RULES } from '../stories/rules.js';
import { liveStories, repoOfStory } from '../stories/story.js';
import { lanesOf } from '../stories/waves.js';
import { checkCitations } from './documents.js';
import { checkHints } from './hints.js';
import type { Inspection } from './inspection.js';
import { checkOwnership } from './ownership.js';
import type { Found } from './verdict.js';

export type Check = (inspection: Inspection, spec: CheckSpec, progress?: Progress) => Found | Promise<Found>;

const citations =
  (eachSection: boolean): Check =>
  ({ step }, { files }) => {
    const outputs =
      files?.map((file) => outputAt(step, file)) ?? outputsOf(step, step.phase).filter(({ path }) => path.endsWith('.md'));
    return { faults: outputs.flatMap(({ path }) => checkCitations(step, path, { eachSection }).faults ?? []) };
  };

const reposListed: Check = (inspection) => {
  const { workspace, item } = inspection.step;
  const { repos, unknown } = namedRepos(workspace, item);
  if (unknown.length > 0) return { faults: [`${item.path} lists ${someOf(unknown)}, which the registry does not.`] };
  return { faults: repos.length > 0 ? [] : [`List the repos that will change under "Repos" in ${item.path}.`] };
};

const changed: Check = async (inspection) => {
  const { length } = await inspection.changes();
  return length > 0 ? { note: plural(length, 'file') } : { faults: ['Nothing has changed in the repos of this work.'] };
};

const wavesDone: Check = ({ step }) => {
  const unfinished = lanesOf(step).flatMap(({ repo, wave, status, stories }) => {
    const open = stories.filter((story) => story.status !== 'done').map(({ id }) => id);
    return status === 'done' ? [] : `${repo.path} (wave ${wave}) is not finished${open.length > 0 ? `: ${someOf(open)}` : ''}.`;
  });
  const stranded = liveStories(step).filter((story) => story.status !== 'done' && !repoOfStory(step, story));
  return {
    faults: [...unfinished, ...stranded.map(({ id, repo }) => `${id} is not done, and ${repo} is not among this work's repos.`)],
  };
};

const secrets: Check = async (inspection) => {
  const [{ findSecrets }, { readRedactionSettings }] = await Promise.all([
    import('../../redaction/redact.js'),
    import('../../redaction/settings.js'),
  ]);
  const settings = readRedactionSettings(inspection.step.workspace.root);
  const faults = (await inspection.changes()).flatMap(({ path, lines, isAdded }) =>
    findSecrets(lines.join('\n'), { file: path, settings, only: ['credential'] })
      .filter(({ line }) => isAdded(line))
      .map(({ rule, line }) => `${path}:${line}: looks like a secret (${rule}).`),
  );
  return { faults };
};

/** These read only documents, so they can be run again when an approved one is edited. */
export const DOCUMENT_BUILTINS: Record<string, Check> = {
  'repos-listed': reposListed,
  requirements: ({ step }) => ({ faults: requirementFaults(step) }),
  'contracts-written': ({ step }) => checkContractsWritten(step),
  citations: citations(false),
  'cited-examples': citations(true),
  findings: ({ step }) => checkFindings(step),
  ...Object.fromEntries(
    Object.entries(STORY_RULES).map(([name, rule]): [string, Check] => [name, ({ step }) => ({ faults: rule(step) })]),
  ),
};

const BUILTINS = new Map<string, Check>(
  Object.entries<Check>({
    ...DOCUMENT_BUILTINS,
    changed,
    secrets,
    memory: checkHints,
    ownership: (inspection) => checkOwnership(inspection),
    'waves-done': wavesDone,
    contracts: (inspection, _spec, progress) => checkContractsOf(inspection.step, inspection.repos(), progress),
  }),
);

export function builtinNamed(name: string): Check {
  const check = BUILTINS.get(name);
  if (check) return check;
  throw usageError('invalid-checklist', `There is no builtin check "${name}".`, suggest(name, BUILTINS.keys()));
}
