// Everything that the repos offer, as one list to browse or search.
import type { Location } from './facts.js';
import type { SystemMap } from './link/link.js';
import { wordsIn } from './link/owners.js';
import { describeRoute } from './paths.js';

export interface Capability extends Location {
  repo: string;
  kind: 'endpoint' | 'type' | 'table' | 'topic' | 'package';
  name: string;
  /** What it is about, in one word: `user`, `order`. */
  domain: string;
  /** Its handler, fields or columns. */
  detail: string;
}

const NOT_A_DOMAIN =
  /^(api|rest|v\d+|\d+|get|list|create|update|delete|add|remove|set|find|fetch|new|all|by|id|i|t|base|public|internal|admin|request|response|input|output|dto|schema|service|type|data|param|option|result|prop|app|com|org|github|.)$/;

const domainOf = (name: string): string =>
  wordsIn(name.replace(/\{[^}]*\}/g, '')).find((word) => !NOT_A_DOMAIN.test(word)) ?? 'general';
const topFields = (fields: Record<string, string>): string =>
  Object.keys(fields)
    .filter((key) => /^[^.[$]+$/.test(key))
    .join(', ');

export function capabilitiesOf({ repos, endpoints }: SystemMap): Capability[] {
  const make = (
    repo: string,
    kind: Capability['kind'],
    name: string,
    { file, line }: Location,
    detail: string,
    about = name,
  ): Capability => ({
    repo,
    kind,
    name,
    domain: domainOf(about),
    detail,
    file,
    line,
  });
  return [
    ...endpoints.map((each) =>
      make(
        each.repo,
        'endpoint',
        describeRoute(each),
        each,
        each.handler ?? '',
        each.kind === 'grpc' ? each.path.replace(/^.*\./, '') : each.path,
      ),
    ),
    ...repos.flatMap(({ name: repo, tables, topics, types, packages }) => [
      ...tables.map((table) => make(repo, 'table', table.name, table, table.columns.join(', '))),
      ...topics.map((topic) => make(repo, 'topic', topic.name, topic, topic.role)),
      ...types.map((type) => make(repo, 'type', type.name, type, topFields(type.fields))),
      ...packages.map((each) => make(repo, 'package', each.name, each, each.ecosystem, each.name.replace(/^.*[/:]/, ''))),
    ]),
  ];
}

/** The best matches first. Every word must be in a capability's name, detail, repo or file; with `any`, one is enough. */
export function searchCapabilities(all: readonly Capability[], query: string, { any = false } = {}): Capability[] {
  const sought = wordsIn(query);
  const scoreOf = ({ name, detail, repo, file, kind }: Capability): number => {
    const fields = [
      [name, 8],
      [detail, 3],
      [`${repo} ${file} ${kind}`, 1],
    ] as const;
    const words = fields.map(([text, weight]) => ({ words: wordsIn(text), weight }));
    const scores = sought.map((word) =>
      Math.max(
        ...words.map(({ words: own, weight }) =>
          own.includes(word) ? weight : word.length > 2 && own.some((each) => each.startsWith(word)) ? weight / 2 : 0,
        ),
      ),
    );
    return !any && scores.includes(0) ? 0 : scores.reduce((sum, score) => sum + score, 0);
  };
  const scored = all.map((capability) => ({ capability, score: scoreOf(capability) }));
  // A word such as `endpoint` fits nearly everything a little, which must not crowd out what fits well.
  const least = any ? scored.reduce((best, { score }) => Math.max(best, score), 0) / 3 : 0;
  return scored
    .filter(({ score }) => score > least)
    .sort((a, b) => b.score - a.score)
    .map(({ capability }) => capability);
}
