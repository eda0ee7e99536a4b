import type { IntelResult, LearntRepo, TicketResult } from '../../intel/intel.js';
import { unique } from '../../support/collections.js';
import type { ErrorInfo } from '../../support/errors.js';
import { plural, someOf } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { MODEL_RUN, printModelRun, stopFailure, tokens } from '../model-runs.js';
import { SELECTION } from '../options.js';
import type { Cell, Tone } from '../output.js';
import { printFocus } from '../print.js';

const TONES: Record<TicketResult['outcome'], Tone> = {
  updated: 'good',
  planned: 'accent',
  unchanged: 'dim',
  skipped: 'warn',
  failed: 'bad',
};

function row(
  { outcome, error, detail, estimatedTokens }: Omit<LearntRepo['tickets'][number], 'ticket'>,
  file: string,
  news: string,
): Cell[] {
  const cost = estimatedTokens ? `; a call of about ${tokens(estimatedTokens)} tokens` : '';
  return [{ text: outcome, tone: TONES[outcome] }, file, (error?.message ?? detail ?? news) + cost];
}

function rowsOf({ tickets, repos }: IntelResult): Cell[][] {
  const found = ({ requests }: TicketResult): string =>
    `${plural(requests.length, 'change')} in ${someOf(unique(requests.map(({ repo }) => repo)))}`;
  return [
    ...tickets.map((ticket) => row(ticket, ticket.file, found(ticket))),
    ...repos.flatMap(({ file, tickets: steps }) =>
      steps.map((step) =>
        row(
          step,
          file,
          step.outcome === 'updated' ? `${step.ticket}: ${step.added} added, ${step.confirmed} confirmed` : step.ticket,
        ),
      ),
    ),
  ];
}

function ticketsFailure({ tickets, repos }: IntelResult): ErrorInfo | undefined {
  const failed = [...tickets, ...repos.flatMap((repo) => repo.tickets)].filter(({ error }) => error);
  const keys = unique(failed.map(({ ticket }) => ticket));
  const message = `${keys.length} of ${plural(tickets.length, 'ticket')} failed: ${someOf(keys)}.`;
  return failed[0]?.error && { code: 'tickets-failed', message, hint: failed[0].error.hint };
}

export default defineCommand({
  name: 'intel',
  summary: 'Learn from finished tickets and their merge requests, and add it to the notes on each repo',
  details:
    "It finds a ticket's requests by title and branch, on GitHub or GitLab, or else in the clones' history, and writes docs/intel/. Pages only grow: no line is ever removed, and a ticket that was read before costs no call.",
  args: {
    tickets: { summary: 'Jira keys such as SHOP-7 or their links, or issues such as shop#12', optional: true, variadic: true },
  },
  options: {
    jql: { type: 'string', value: 'query', summary: 'Also take the tickets that this Jira query finds' },
    limit: { type: 'number', value: 'n', summary: 'The most tickets to take from --jql (default 50)' },
    noTicket: { type: 'boolean', summary: 'Read only the changes, and not the ticket' },
    scan: { type: 'number', value: 'n', summary: "How many of a repo's latest requests to check by branch (default 100)" },
    ...SELECTION,
    ...MODEL_RUN,
  },
  examples: ['intel SHOP-7 SHOP-12', 'intel --jql "project = SHOP AND resolved >= -14d" --dry-run', 'intel SHOP-7 --no-ticket'],
  run: async (input) => (await import('../../intel/intel.js')).intel(input),
  print(result, out) {
    printFocus(result, out);
    if (result.tickets.length === 0) out.line('The query found no tickets.');
    out.table(rowsOf(result), { indent: '  ' });
    printModelRun(result, out);
  },
  failure: (result) => stopFailure(result) ?? ticketsFailure(result),
});
