// What the map knows about an item's repos, as the start of an ingest.

import { markdownCode, markdownText } from '../files/markdown.js';
import { isWithin } from '../files/paths.js';
import type { Location, RepoFacts } from '../map/facts.js';
import { readMapIndex, readRepoFacts, repoPage } from '../map/store.js';
import { reposOf, scopeIn } from './item.js';
import type { Work } from './open.js';

const MOST_OF_A_KIND = 12;
const MOST_REPOS = 25;

function describe({ workspace, item }: Work, facts: RepoFacts, edges: readonly { from: string; to: string }[]): string[] {
  const scope = scopeIn(item, facts);
  const isInScope = ({ file }: { file: string }): boolean =>
    scope.length === 0 || scope.some((folder) => isWithin(`${facts.path}/${file}`, folder));
  const cite = ({ file, line }: { file: string; line?: number }): string =>
    markdownCode(`${facts.path}/${file}${line ? `:${line}` : ''}`);
  const list = (title: string, lines: string[]): string[] => {
    const more =
      lines.length > MOST_OF_A_KIND
        ? [`and ${lines.length - MOST_OF_A_KIND} more, in ${markdownCode(repoPage(facts.path))}`]
        : [];
    return lines.length > 0 ? [`- ${title}:`, ...[...lines.slice(0, MOST_OF_A_KIND), ...more].map((line) => `  - ${line}`)] : [];
  };
  const cited = <Fact extends Pick<Location, 'file'>>(
    title: string,
    found: readonly Fact[],
    label: (fact: Fact) => string,
  ): string[] =>
    list(
      title,
      found.filter(isInScope).map((fact) => `${markdownText(label(fact))}: ${cite(fact)}`),
    );
  const known = new Set(workspace.repos.map(({ path }) => path));
  return [
    `### ${markdownText(facts.path)}`,
    '',
    `- ${markdownText(`${facts.role}, ${facts.stack}, ${facts.files} files`)}`,
    ...cited('Key files', facts.keyFiles, ({ purpose }) => purpose),
    ...cited('Serves', facts.endpoints, ({ method, path }) => `${method} ${path}`),
    ...cited('Calls', facts.calls, ({ method, path }) => `${method} ${path}`),
    ...cited('Tables', facts.tables, ({ name }) => name),
    ...cited('Events', facts.topics, ({ role, name }) => `${role} ${name}`),
    ...list(
      'Uses',
      edges.flatMap(({ from, to }) => (from === facts.path && known.has(to) ? markdownCode(to) : [])),
    ),
    ...list(
      'Used by',
      edges.flatMap(({ from, to }) => (to === facts.path && known.has(from) ? markdownCode(from) : [])),
    ),
  ];
}

export function mapFacts(work: Work): string {
  const { root } = work.workspace;
  const repos = reposOf(work.workspace, work.item);
  const edges = readMapIndex(root)?.edges ?? [];
  const parts = repos.slice(0, MOST_REPOS).map(({ path }) => {
    const facts = readRepoFacts(root, path);
    const hint = 'Run `yarn metarepo map`, so that the documents start from its facts.';
    if (!facts)
      work.draft.report('warning', path, { code: 'not-mapped', message: 'Not every repo of this work is mapped.', hint });
    return facts ? describe(work, facts, edges).join('\n') : `${markdownCode(path)} is not mapped.`;
  });
  const more = repos.length > MOST_REPOS ? [`The other ${repos.length - MOST_REPOS} repos are in \`docs/map/\`.`] : [];
  return ['## From the map', ...parts, ...more].join('\n\n');
}
