import { usageError } from '../support/errors.js';
import { oneLine } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { noteBranches } from './branches.js';
import { addToLog, SECTIONS, type WorkItem } from './item.js';
import { appendToSection, checkItem, itemsOf, type ListItem, listItem } from './markdown.js';
import { changeWork, type ItemOptions, type WorkChange } from './open.js';

export function openSteps(item: WorkItem): ListItem[] {
  return itemsOf(item.text, SECTIONS.next).filter(({ checked }) => !checked);
}

function findStep(steps: ListItem[], word: string): ListItem {
  const holding = steps.filter(({ text }) => word.trim() && text.toLowerCase().includes(word.toLowerCase()));
  const step = /^\d+$/.test(word)
    ? steps[Number(word) - 1]
    : holding.length === 1
      ? holding[0]
      : holding.find(({ text }) => text === word);
  if (step) return step;
  const choices = steps.map(({ text }, index) => `${index + 1}. ${oneLine(text, 50)}`).join('; ');
  const cause = holding.length > 1 ? 'fits several next steps' : 'is not an open next step';
  throw usageError('unknown-step', `"${word}" ${cause}.`, choices ? `Give its number: ${choices}` : 'There are none.');
}

export interface LogOptions extends ItemOptions, ChangeOptions {
  text?: string;
  /** Records `text` as a decision, not as progress. */
  reason?: string;
  /** Steps to add. */
  next?: string[];
  /** Steps to tick off, by number or by words that they hold. */
  done?: string[];
}

/** Adds a dated entry to the progress log, and keeps the next steps current. */
export async function logWork(options: LogOptions): Promise<WorkChange & { next: string[] }> {
  const { done = [], reason } = options;
  const [text, next] = [options.text?.trim(), options.next?.filter((step) => step.trim()) ?? []];
  if (!text && next.length + done.length === 0)
    throw usageError('usage', 'There is nothing to log.', 'Say what happened: work log <id> "Added the endpoint".');
  return changeWork(options, async (work, me) => {
    const { item } = work;
    const steps = openSteps(item);
    for (const step of new Set(done.map((word) => findStep(steps, word)))) item.text = checkItem(item.text, step);
    for (const step of next) item.text = appendToSection(item.text, SECTIONS.next, listItem(`[ ] ${step.trim()}`));
    if (text && reason) addToLog(item, me, `${text}${/[.!?]$/.test(text) ? '' : '.'} Why: ${reason}`, SECTIONS.decisions);
    else if (text) addToLog(item, me, text);
    await noteBranches(work);
    return { next: openSteps(item).map((step) => step.text) };
  });
}

export function requireReason(reason: string | undefined, what: string): string {
  if (reason?.trim()) return reason.trim();
  throw usageError('usage', `${what} needs --reason.`, 'Say why, for whoever reads this later.');
}

export async function decideWork(options: ItemOptions & ChangeOptions & { text: string; reason?: string }): Promise<WorkChange> {
  if (!options.text.trim()) throw usageError('usage', 'The decision has no text.', 'Say it in one sentence, in quotes.');
  return logWork({ ...options, reason: requireReason(options.reason, 'A decision') });
}
