import { defineAction } from '../shared/action.js';
import { badInput } from '../shared/errors.js';
import { clip, cut, isoTime } from '../shared/text.js';
import { connect, ENV_FLAG, type Loki, labelName, serviceLabel } from './lib/client.js';
import { lineFilter, matcher, quote, RANGE_FLAGS, timeRange } from './lib/logql.js';

const PAGE = 1000;
const LONGEST_LINE = 4000;

type Labels = Record<string, string>;

interface Entry {
  at: bigint;
  line: string;
  labels: Labels;
}

const byTime = (a: Entry, b: Entry): number => Number(a.at - b.at);

/** Loki has no pages, so the window's end moves back. Adds to `found`, and says whether a crowded instant lost lines. */
async function collect(
  loki: Loki,
  query: string,
  range: { start: bigint; end: bigint },
  wanted: number,
  found: Map<string, Entry>,
): Promise<boolean> {
  const seen = new Set<string>();
  const limit = Math.min(wanted, PAGE);
  let hasGap = false;
  for (let end = range.end; seen.size < wanted && end > range.start; ) {
    const parameters = { query, start: `${range.start}`, end: `${end}`, limit, direction: 'backward' };
    const data = await loki.get<{ result?: { stream: Labels; values: string[][] }[] }>('/query_range', parameters);
    const entries = loki.http
      .expectList(data?.result)
      .flatMap(({ stream, values }) => values.map(([at = '', line = '']) => ({ at: BigInt(at), line, labels: stream })));
    for (const entry of entries) {
      const key = JSON.stringify([`${entry.at}`, entry.line, Object.entries(entry.labels).sort()]);
      seen.add(key);
      found.set(key, entry);
    }
    if (entries.length < limit) break;
    // The end is exclusive, and the oldest instant may hold more lines than this page had room for.
    const next = (entries.sort(byTime)[0]?.at ?? 0n) + 1n;
    hasGap ||= next >= end && seen.size < wanted;
    end = next >= end ? end - 1n : next;
  }
  return hasGap;
}

function parseLabel(written: string): [string, string] {
  const [name, value] = written.split(/=(.*)/s);
  if (name && value) return [name, value];
  throw badInput('--label needs name=value.', 'For example: --label namespace=shop');
}

export default defineAction(import.meta.url, {
  summary: 'Search logs in Loki. It gives the latest matching lines of all streams, merged oldest first',
  example: '--env prod --service shop,payments --search timeout --exclude healthz --start 2h',
  flags: {
    env: ENV_FLAG,
    service: { type: 'list', summary: 'The services, as get-available names them. Default: all' },
    search: { type: 'repeated', summary: 'Text that a line must hold, taken literally' },
    exclude: { type: 'repeated', summary: 'Text that a line must not hold' },
    ignoreCase: { type: 'boolean', summary: 'Ignore case in --search and --exclude' },
    traceId: { type: 'string', summary: "A trace id, in the line's text or its trace_id metadata" },
    label: { type: 'repeated', summary: 'A further label, as name=value' },
    ...RANGE_FLAGS,
    limit: { type: 'number', summary: 'The most lines (default 100)' },
  },
  async run({ service = [], search = [], exclude = [], ignoreCase, traceId, limit = 100, ...input }, context) {
    const range = timeRange(input);
    const loki = await connect(context, input.env);
    const label = await serviceLabel(loki, { start: `${range.start}`, end: `${range.end}` });
    const others = [...Object.entries(loki.settings.record('labels')), ...(input.label ?? []).map(parseLabel)];
    const matchers = [matcher(label, service), ...others.map(([name, value]) => matcher(labelName(loki, name), [`${value}`]))];
    const base = [
      `{${matchers.join(', ')}}`,
      ...search.map((text) => lineFilter(text, { isWanted: true, ignoreCase })),
      ...exclude.map((text) => lineFilter(text, { isWanted: false, ignoreCase })),
    ].join(' ');
    // OpenTelemetry keeps the trace id beside the line, not in it.
    const queries = traceId ? [`${base} |= ${quote(traceId)}`, `${base} | trace_id=${quote(traceId)}`] : [base];
    const found = new Map<string, Entry>();
    const gaps = await Promise.all(queries.map((query) => collect(loki, query, range, limit + 1, found)));

    const entries = [...found.values()].sort(byTime).slice(-limit);
    const isCommon = ([name, value]: [string, string]): boolean => entries.every(({ labels }) => labels[name] === value);
    const commonLabels = Object.fromEntries(Object.entries(entries[0]?.labels ?? {}).filter(isCommon));
    const logs = entries.map(({ at, line, labels }) => {
      const own = Object.entries(labels).filter(([name]) => name !== label && !(name in commonLabels));
      return {
        time: isoTime(at),
        service: labels[label],
        line: clip(line, LONGEST_LINE),
        labels: own[0] && Object.fromEntries(own),
      };
    });
    return {
      env: loki.settings.environment,
      queries,
      start: isoTime(range.start),
      end: isoTime(range.end),
      commonLabels,
      logs,
      ...cut(
        found.size > limit && `Earlier lines match too. Raise --limit, narrow the search, or give --end ${entries[0]?.at}.`,
        gaps.includes(true) && `Over ${PAGE} lines share one instant, and some were left out.`,
        entries.some(({ line }) => line.length > LONGEST_LINE) && 'Long lines were cut.',
      ),
    };
  },
});
