// The two questions that are asked: one about each ticket, and one for each repo that it touched.
import path from 'node:path';
import { markdownLink, markdownText } from '../files/markdown.js';
import { type Facts, factLines } from '../investigate/facts.js';
import { aboutRepo } from '../investigate/grounding.js';
import { cutToTokens, fitMaterial, type Material, SYSTEM_TOKENS } from '../model/material.js';
import type { Answer, Session } from '../model/session.js';
import type { NotesWriter } from '../notes/writer.js';
import type { PromptFile } from '../prompts/prompt.js';
import { estimateTokens } from '../support/tokens.js';
import type { Repo } from '../workspace/registry.js';
import { REPO_SCHEMA, type RepoAnswer, readAnswer, TICKET_SCHEMA, type TicketAnswer } from './answers.js';
import type { Change } from './evidence.js';
import { changeLabel, evidenceMarker, hasNews, latestDate } from './pages.js';
import { entriesOf, mergeLesson, newRepoPage } from './repo-page.js';
import { type Dossier, evidenceIn, growTicketPage, titleOf } from './ticket-page.js';

export interface Classroom {
  session: Session;
  writer: NotesWriter;
  prompts: { ticket: PromptFile; repo: PromptFile };
  factsOf(repo: Repo): Facts;
  dryRun: boolean;
}

export interface Learnt {
  outcome: 'updated' | 'unchanged' | 'planned';
  /** What a planned call would send. */
  estimatedTokens?: number;
  added?: number;
  confirmed?: number;
}

/** For each kind of fact. The changes matter more. */
const FACT_TOKENS = 600;

function ask<Value>(
  { session }: Classroom,
  prompt: PromptFile,
  schema: typeof TICKET_SCHEMA,
  material: Material[],
  rank: number,
): Promise<Answer<Value>> {
  const { instructions, version } = prompt;
  const room = session.model.settings.inputTokens - SYSTEM_TOKENS - estimateTokens(instructions + JSON.stringify(schema));
  return session.ask({
    instructions,
    version,
    schema,
    rank,
    material: fitMaterial(material, room),
    read: (text) => readAnswer<Value>(text, schema),
  });
}

const planned = ({ cached, estimatedTokens }: Answer<unknown>): Learnt => ({
  outcome: 'planned',
  ...(!cached && { estimatedTokens }),
});

export async function learnAboutTicket(room: Classroom, dossier: Dossier, rank: number): Promise<Learnt> {
  const { file, key } = dossier.id;
  const evidence = evidenceIn(dossier);
  if (!hasNews(room.writer.read(file), file, key, evidence)) return { outcome: 'unchanged' };
  const answer = await ask<TicketAnswer>(
    room,
    room.prompts.ticket,
    TICKET_SCHEMA,
    evidence.flatMap(({ material }) => material),
    rank,
  );
  const { value } = answer;
  if (!value || room.dryRun) return planned(answer);
  await room.writer.edit(file, (page) => growTicketPage(page, dossier, value));
  return { outcome: 'updated' };
}

/** An abandoned request says nothing about how a repo is. */
export const changesIn = ({ changes }: Dossier, repo: Repo): Change[] =>
  changes.filter((change) => change.repo === repo && change.state !== 'closed');

export async function learnAboutRepo(room: Classroom, dossier: Dossier, repo: Repo, file: string, rank: number): Promise<Learnt> {
  const { key } = dossier.id;
  const changes = changesIn(dossier, repo);
  const page = room.writer.read(file);
  if (!hasNews(page, file, key, changes)) return { outcome: 'unchanged' };

  const { screen } = room.session.model;
  const entries = entriesOf(page ?? '');
  const known = entries.map(({ section, text }, index) => `${index + 1}. [${section}] ${text}`).join('\n');
  const elsewhere = dossier.changes
    .filter((change) => change.repo !== repo)
    .map((change) => `${change.repo.name}: ${change.title}`);
  const facts = room.factsOf(repo);
  const mapped = room.prompts.repo.facts.flatMap((kind) => {
    const text = factLines(facts[kind] ?? []).join('\n');
    return text ? { kind, text: cutToTokens(screen.redact(text), FACT_TOKENS) } : [];
  });
  const material: Material[] = [
    aboutRepo(repo, screen),
    ...mapped,
    { kind: 'known-entries', text: screen.redact(known || 'None yet.', 'notes.md') },
    ...(dossier.ticket?.material ?? []),
    ...changes.flatMap((change) => change.material),
    ...(elsewhere.length > 0 ? [{ kind: 'changes-in-other-repos', text: screen.redact(elsewhere.join('\n')) }] : []),
  ];
  const answer = await ask<RepoAnswer>(room, room.prompts.repo, REPO_SCHEMA, material, rank);
  const { value } = answer;
  if (!value || room.dryRun) return planned(answer);

  const date = latestDate(changes);
  const link = markdownLink(key, path.posix.relative(path.posix.dirname(file), dossier.id.file));
  const lesson = {
    key,
    date,
    additions: value.additions,
    confirmed: value.confirmations.flatMap((number) => entries[number - 1]?.text ?? []),
    source: [
      link,
      date ?? '',
      markdownText(titleOf(dossier), 150),
      `${changes.map(changeLabel).join(', ')} ${evidenceMarker(key, changes)}`,
    ],
  };
  let counts = {};
  await room.writer.edit(file, (current) => {
    const { page: merged, ...made } = mergeLesson(current?.trim() ? current : newRepoPage(repo), lesson);
    counts = made;
    return merged;
  });
  return { outcome: 'updated', ...counts };
}
