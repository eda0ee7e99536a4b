// The steps for one repo. They are the same in this process and on a worker.
import { hashOf } from '../files/text.js';
import { cutToTokens, type Material } from '../model/material.js';
import type { Session } from '../model/session.js';
import { modelLabel } from '../model/settings.js';
import { asSection } from '../notes/model-markdown.js';
import type { Prompt } from '../prompts/lists.js';
import { unique } from '../support/collections.js';
import { type ErrorInfo, errorInfo } from '../support/errors.js';
import type { Repo } from '../workspace/registry.js';
import { missingPathFinder } from './citations.js';
import type { Facts } from './facts.js';
import { contextTokens, ground } from './grounding.js';
import { type Page, renderPage, type Section } from './page.js';
import { Snapshot } from './snapshot.js';
import type { Source } from './source.js';

/** All that is needed to study a repo, as plain data with no credentials. */
export interface Task {
  repo: Repo;
  /** Its place in the run. */
  rank: number;
  prompts: Prompt[];
  facts: Facts;
  previous?: Page;
}

export interface PromptResult {
  name: string;
  /** `planned` is a call that a dry run would make. */
  outcome: 'called' | 'cached' | 'planned' | 'skipped' | 'failed';
  /** What a planned call would send. */
  estimatedTokens?: number;
  error?: ErrorInfo;
}

export interface Study {
  commit?: string;
  prompts: PromptResult[];
  /** The page's generated part, when every prompt has an answer and the page is out of date. */
  body?: string;
  missingPaths?: string[];
  /** The run had stopped before its turn. */
  notTried?: boolean;
  /** Why the repo could not be read. */
  error?: ErrorInfo;
}

interface Step {
  result: PromptResult;
  /** A fingerprint of the prompt and of those that it builds on. */
  version: string;
  section?: Omit<Section, 'missingPaths'>;
}

const RULES = `Write Markdown with no title. Be brief and specific: names, not generalities. Cite files in backticks, by their path from the top of the repo, and only files that the material names. If it shows nothing on the subject, say so in one line.`;
/** What a dry run assumes of an answer that does not exist yet. */
const USUAL_ANSWER_TOKENS = 800;

async function runStep(prompt: Prompt, shown: Material[], earlier: Step[], task: Task, session: Session): Promise<Step> {
  const { name, title } = prompt;
  const version = hashOf(JSON.stringify([prompt.version, prompt.instructions, earlier.map((step) => step.version)]));
  const awaited = earlier.filter(({ section }) => !section);
  if (awaited.some(({ result }) => result.outcome !== 'planned')) return { version, result: { name, outcome: 'skipped' } };
  const { model } = session;
  const most = contextTokens(prompt, model);
  const context = earlier.map(({ result, section }): Material => {
    const answer = section?.answer ?? '...\n'.repeat(USUAL_ANSWER_TOKENS);
    return { kind: 'earlier-answer', name: result.name, text: cutToTokens(model.screen.redact(answer, 'answer.md'), most) };
  });
  try {
    const { key, value, cached, estimatedTokens } = await session.ask({
      instructions: `${prompt.instructions}\n\n${RULES}`,
      material: [...shown, ...context],
      version,
      rank: task.rank,
      read: (answer) => asSection(answer, title),
      known: new Map(task.previous?.answers),
    });
    if (value === undefined) return { version, result: { name, outcome: 'planned', estimatedTokens } };
    return { version, result: { name, outcome: cached ? 'cached' : 'called' }, section: { title, key, answer: value } };
  } catch (thrown) {
    const error = errorInfo(thrown);
    return { version, result: { name, outcome: error.code === 'budget' ? 'skipped' : 'failed', error } };
  }
}

async function studySource(task: Task, source: Source, session: Session): Promise<Study> {
  const { repo, prompts, facts, previous } = task;
  const { settings, screen } = session.model;
  const model = modelLabel(settings);
  const recipe = hashOf(
    JSON.stringify([model, settings.inputTokens, screen.fingerprint, repo.path, repo.description, repo.type, prompts, facts]),
  );
  if (previous?.commit?.startsWith(source.commit) && previous.recipe === recipe) {
    await session.store.count({ cacheHits: prompts.length });
    return { commit: previous.commit, prompts: prompts.map(({ name }) => ({ name, outcome: 'cached' })) };
  }
  if (session.stopped) return { commit: source.commit, prompts: [], notTried: true };

  const stored = await source.open();
  const { commit } = stored;
  const snapshot = await Snapshot.open(stored, screen);
  const shown = await ground(repo, prompts, facts, snapshot, session.model);
  // Each prompt starts, in the list's order, as soon as the answers that it takes are there.
  const started = new Map<string, Promise<Step>>();
  for (const prompt of prompts) {
    const earlier = Promise.all(prompt.context.flatMap((name) => started.get(name) ?? []));
    started.set(
      prompt.name,
      earlier.then((steps) => runStep(prompt, shown.get(prompt.name) ?? [], steps, task, session)),
    );
  }
  const steps = await Promise.all(started.values());
  const results = steps.map(({ result }) => result);
  if (steps.some(({ section }) => !section)) return { commit, prompts: results };

  const findMissing = missingPathFinder(snapshot.paths, repo.path);
  const sections = steps.flatMap(({ section }) => (section ? { ...section, missingPaths: findMissing(section.answer) } : []));
  const missingPaths = unique(sections.flatMap((section) => section.missingPaths));
  return { commit, prompts: results, missingPaths, body: renderPage(repo, { commit, recipe }, model, sections) };
}

/** Never throws. A repo with no commits gives a study with no commit. */
export async function study(task: Task, findSource: () => Promise<Source | undefined>, session: Session): Promise<Study> {
  try {
    const source = await findSource();
    return source ? await studySource(task, source, session) : { prompts: [] };
  } catch (error) {
    return { prompts: [], error: errorInfo(error) };
  }
}

export function failureOf({ error, prompts }: Study): ErrorInfo | undefined {
  const step = prompts.find(({ outcome }) => outcome === 'failed') ?? prompts.find((prompt) => prompt.error);
  return step?.error ? { ...step.error, message: `${step.name}: ${step.error.message}` } : error;
}
