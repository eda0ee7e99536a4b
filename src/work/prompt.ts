// An agent's brief, assembled from files that the team can edit.
import { parseFrontmatter } from '../files/frontmatter.js';
import { markdownCode } from '../files/markdown.js';
import { memoryLines } from '../memory/brief.js';
import { describeCalibration, readCalibration } from '../memory/calibration.js';
import { readMemory } from '../memory/read.js';
import { appliesToAny, isForRole } from '../memory/scope.js';
import { readSubagents } from '../subagents/read.js';
import { groupBy } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { estimateTokens } from '../support/tokens.js';
import { oneLine, someOf, suggest } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import { requireRepo } from '../workspace/selection.js';
import { isCloned } from '../workspace/workspace.js';
import { Inspection } from './gate/inspection.js';
import { checksOf } from './gate/review.js';
import { namedRepos, reposOf, SECTIONS, scopeIn } from './item.js';
import { openSteps } from './journal.js';
import { STYLES_FOLDER } from './layout.js';
import { itemsOf, sectionsOf, sectionText, titled } from './markdown.js';
import { assertActive, type ItemOptions, markCurrent, openWork, type Work } from './open.js';
import { artifactsOf } from './protocols/artifacts.js';
import { kindOf } from './protocols/checklist.js';
import { packsOf } from './protocols/packs.js';
import { type Phase, type Step, stepOf } from './protocols/protocol.js';
import { ROLES, Shelf } from './protocols/shipped.js';
import { openPhase } from './state.js';
import { liveStories, repoOfStory, type Story } from './stories/story.js';

export interface PromptOptions extends ItemOptions {
  /** Default: the story's agent, else the phase's first. */
  agent?: string;
  style?: string;
  /** Beside the item's own. */
  pack?: string[];
  /** Narrows the brief to one story, or to one repo. */
  story?: string;
  repo?: string;
}

export interface Prompt {
  id: string;
  agent: string;
  phase: string | null;
  packs: string[];
  tokens: number;
  prompt: string;
}

const MEMORY_TOKENS = 1500;
const MOST_FILES = 30;
const GATE_REVIEWER = 'gate-reviewer';
const STYLES = new Shelf(STYLES_FOLDER, /\.md$/, 'style');

const bullets = (lines: readonly (string | false | undefined)[]): string =>
  lines.flatMap((line) => (line ? `- ${line}` : [])).join('\n');

function bodyOf({ file, text }: { file: string; text: string }): string {
  return parseFrontmatter(text, file).body.trim();
}

interface Role {
  body: string;
  readOnly: boolean;
}

async function roleOf({ draft, workspace }: Work, agent: string): Promise<Role> {
  const { valid } = await readSubagents(draft, workspace);
  return valid.find(({ name }) => name === agent) ?? { body: bodyOf(ROLES.read(draft, agent)), readOnly: false };
}

/** What an agent is there to do: write code, write the phase's documents, or only judge. */
type Duty = 'code' | 'documents' | 'judging';

function dutyOf(step: Step | undefined, agent: string, { readOnly }: Role): Duty {
  if (readOnly || agent === GATE_REVIEWER) return 'judging';
  if (!step || step.phase.outputs.length === 0) return 'code';
  // A developer who is called in during a review is there to fix what it found.
  return !step.phase.agents.includes(agent) && codePhasesReached(step).some(({ agents }) => agents.includes(agent))
    ? 'code'
    : 'documents';
}

function codePhasesReached({ protocol, item }: Step): Phase[] {
  return protocol.phases.filter(({ id, outputs }) => outputs.length === 0 && item.state.phases.some(({ phase }) => phase === id));
}

/** Once there is code, so that a reviewer need not guess which branches and files are this work's. */
async function changedFiles(step: Step | undefined, repo: Repo | undefined): Promise<string> {
  if (!step || codePhasesReached(step).length === 0) return '';
  const { workspace, item } = step;
  const changes = await new Inspection(step).changes(
    (repo ? [repo] : reposOf(workspace, item)).filter((one) => isCloned(workspace, one)),
  );
  const lines = [...groupBy(changes, (change) => change.repo.path)].map(
    ([path, files]) =>
      `${markdownCode(path)}: ${someOf(
        files.map(({ file }) => markdownCode(file)),
        MOST_FILES,
      )}`,
  );
  return lines.length > 0 ? `Changed so far:\n${bullets(lines)}` : '';
}

function ownership(work: Work, duty: Duty, repos: Repo[], stories: Story[]): string {
  const { item } = work;
  const frozen = artifactsOf(work).filter((artifact) => artifact.frozen);
  const foldersOf = (repo: Repo): string[] => {
    const owned = stories
      .filter((story) => repoOfStory(work, story) === repo)
      .flatMap(({ owns }) => owns.map((glob) => `${repo.path}/${glob}`));
    const scoped = scopeIn(item, repo);
    return [...new Set([owned, scoped].find((some) => some.length > 0) ?? [`${repo.path}/`])];
  };
  const folders = repos.flatMap(foldersOf).map(markdownCode).join(', ');
  return bullets([
    {
      code: folders && `Change only: ${folders}. Ask before you edit anything else.`,
      documents: `Write only this phase's outputs and the tracking document. Read, but do not change, ${folders || 'the repos'}.`,
      judging: 'Change no file.',
    }[duty],
    frozen.length > 0 && `Frozen, so build to them as they are: ${frozen.map(({ path }) => markdownCode(path)).join(', ')}.`,
    `Paths are from ${markdownCode(work.workspace.root)}. Commit inside each repo.`,
  ]);
}

function phaseTask(step: Step, duty: Duty): string[] {
  const { phase, item } = step;
  const artifacts = artifactsOf(step, phase);
  const named = (wanted: boolean): string =>
    bullets(
      artifacts
        .filter((one) => (one.phase === phase.id) === wanted)
        .map(({ path, status }) => `${markdownCode(path)} (${status})`),
    );
  const checks = checksOf(step).map((spec) => {
    const kind = kindOf(spec);
    return `${spec.id}${kind === 'judgement' ? ' (judgement)' : ''}: ${oneLine(spec.judgement ?? spec.title ?? spec[kind] ?? '')}`;
  });
  const calibration = phase.on_exit?.length ? readCalibration(step.draft) : [];
  return [
    `This is the ${phase.id} phase of the ${step.protocol.name} protocol.${phase.task ? ` Its task: ${phase.task.trim()}` : ''}`,
    named(false) && `Read first:\n${named(false)}`,
    named(true) && `${duty === 'documents' ? 'Write' : 'Its outputs'}:\n${named(true)}`,
    calibration.length > 0 ? describeCalibration(calibration) : '',
    checks.length > 0
      ? `The gate is ${phase.gate}. \`node scripts/metarepo.mjs work review ${item.id}\` checks:\n${bullets(checks)}`
      : '',
  ];
}

function task(work: Work, ofPhase: string[], stories: Story[]): string {
  const { draft, item } = work;
  const decisions = bullets(itemsOf(item.text, SECTIONS.decisions).map(({ text }) => text));
  const steps = bullets(openSteps(item).map(({ text }) => text));
  const page = ({ path, id, title }: Story): string => {
    const text = draft.readText(path);
    if (text === undefined) return `Story ${id}: ${title}`;
    const body = bodyOf({ file: path, text }).replace(/^<!-- metarepo:.*\n?|^## Notes\s*$(?![\s\S])/gm, '');
    const headings = new Set(sectionsOf(body).map(({ from }) => from));
    return body
      .split('\n')
      .map((line, index) => (headings.has(index) ? `##${line}` : line))
      .join('\n')
      .trim();
  };
  return [
    `${item.title}${item.ticket ? ` (${item.ticket})` : ''}. Tracked in ${markdownCode(item.path)}.`,
    sectionText(item.text, SECTIONS.overview),
    decisions && `Already decided:\n${decisions}`,
    steps && `Open steps:\n${steps}`,
    ...ofPhase,
    ...stories.map(page),
    `When you stop, record it: \`node scripts/metarepo.mjs work log ${item.id} "<what you did>" --next "<what is left>"\`.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** Role, thinking style, domain packs, memory, ownership and task, in that order. */
export async function workPrompt(options: PromptOptions = {}): Promise<Prompt> {
  const work = openWork(options);
  const { workspace, draft, item } = work;
  assertActive(item);
  const step = openPhase(item.state) && stepOf(work);
  const all = options.story || (step && codePhasesReached(step).length > 0) ? liveStories(work) : [];
  const story = all.find(({ id }) => id === options.story);
  if (options.story && !story)
    throw usageError(
      'unknown-story',
      `${item.id} has no story "${options.story}".`,
      suggest(
        options.story,
        all.map(({ id }) => id),
      ),
    );
  const repo = story ? repoOfStory(work, story) : options.repo ? requireRepo(workspace, options.repo) : undefined;
  if (repo && !reposOf(workspace, item).includes(repo))
    throw usageError('usage', `${repo.name} is not a repo of ${item.id}.`, `Add it under Repos in ${item.path}.`);
  const stories = story ? [story] : all.filter((one) => !repo || repoOfStory(work, one) === repo);
  const agent = options.agent ?? story?.agent ?? step?.phase.agents[0] ?? 'developer';

  const role = await roleOf(work, agent);
  const duty = dutyOf(step, agent, role);
  const ofPhase = [...(step ? phaseTask(step, duty) : []), await changedFiles(step, repo)];
  const reach = repo ? [repo] : reposOf(workspace, item);
  const packs = packsOf(work, options.pack, reach).filter(
    ({ name, roles }) => options.pack?.includes(name) || isForRole(roles, agent),
  );
  const entries = readMemory(draft).filter(
    (entry) => isForRole(entry.roles, agent) && appliesToAny(workspace, entry.appliesTo, reach),
  );
  const memory = memoryLines(entries, workspace.config.memory?.promptTokens ?? MEMORY_TOKENS, { showScope: reach.length > 1 });
  const prompt = `${[
    `# Brief for ${agent}`,
    ...titled('Role', role.body),
    ...titled('Thinking style', options.style && bodyOf(STYLES.read(draft, options.style))),
    ...packs.flatMap(({ name, body }) => titled(`Domain: ${name}`, body)),
    ...titled('Team memory', bullets(memory)),
    ...titled('Ownership', ownership(work, duty, repo ? [repo] : namedRepos(workspace, item).repos, stories)),
    ...titled('Task', task(work, ofPhase, repo ? stories.filter((one) => story || one.status !== 'done') : [])),
  ].join('\n\n')}\n`;
  markCurrent(work);
  return {
    id: item.id,
    agent,
    phase: step?.phase.id ?? null,
    packs: packs.map(({ name }) => name),
    tokens: estimateTokens(prompt),
    prompt,
  };
}
