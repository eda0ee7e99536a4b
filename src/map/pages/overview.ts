// The pages at the top of docs/map.
import { markdownCode, markdownText } from '../../files/markdown.js';
import { describeCycle, toMermaid } from '../../graph/formats.js';
import { neighbours } from '../../graph/graph.js';
import { groupBy, unique } from '../../support/collections.js';
import { estimateTokens } from '../../support/tokens.js';
import { compareText, plural, someOf } from '../../support/words.js';
import { capabilitiesOf } from '../capabilities.js';
import type { KeyFile } from '../facts.js';
import { describeRoute } from '../paths.js';
import { type PageData, page, roughly, section } from './writing.js';

const OVERVIEW_TOKENS = 5000;
const ROUTES_OF_A_REPO = 40;
const ENTRIES_OF_A_DOMAIN = 12;
/** Beyond these, Mermaid refuses to draw and a matrix is too wide to read. */
const MOST_ARROWS = 400;
const WIDEST_MATRIX = 30;

const names = (all: string[], most: number): string => markdownText(someOf(all, most));

export function topologyPage(data: PageData): string {
  const { system, graph, workspace } = data;
  const [uses, usedBy] = [neighbours(graph.edges, 'dependencies'), neighbours(graph.edges, 'users')];
  const descriptions = new Map(workspace.repos.map(({ path, description }) => [path, description]));
  const unmapped = graph.nodes.filter(({ name }) => !data.factsOf.has(name)).map(({ name }) => name);
  const render = (shown: typeof system.repos, detail: number): string =>
    page(
      'Topology',
      `What each repo is, and which others it uses. ${plural(system.repos.length, 'repo')}, ${plural(system.endpoints.length, 'endpoint')} and ${plural(graph.edges.length, 'dependency', 'dependencies')}, read from source.`,
      [
        '- Before you build something, search for it: `yarn metarepo map --find <words>`, or [CROSS_REPO_INDEX.md](CROSS_REPO_INDEX.md).',
        '- Before you change a route, type or event, see who uses it: `yarn metarepo affected <repo>`, or [CONTRACTS.md](CONTRACTS.md).',
        '- [KEY_FILES.md](KEY_FILES.md) says what to load for a task, and [DEPENDENCY_GRAPH.md](DEPENDENCY_GRAPH.md) draws the whole.',
      ].join('\n'),
      section(
        '## Repos',
        ['Repo', 'Role', 'Stack', 'Tokens', 'Endpoints', 'Uses', 'Used by', ...(detail > 1 ? ['Starts at', 'About'] : [])],
        shown.map(({ name, path, role, stack, tokens, keyFiles }) => [
          data.link(name),
          role,
          stack,
          roughly(tokens),
          String(data.endpointsOf.get(name)?.length ?? 0),
          ...[uses(name), usedBy(name)].map((others) => (detail > 0 ? names(others, detail * 3) : String(others.length))),
          ...(detail > 1
            ? [
                keyFiles
                  .filter(({ purpose }) => purpose === 'entry')
                  .slice(0, 1)
                  .map(({ file }) => markdownCode(`${path}/${file}`))
                  .join(),
                markdownText(descriptions.get(path) ?? '', 100),
              ]
            : []),
        ]),
      ),
      shown.length < system.repos.length &&
        `Those are the most connected. The other ${system.repos.length - shown.length} are in [repos/](repos/README.md).`,
      detail > 2 &&
        section(
          '## Modules',
          ['Folder', 'Name', 'Role', 'Stack', 'Tokens'],
          shown.flatMap(({ path, modules }) =>
            modules
              .filter((module) => module.path !== '.')
              .map((module) => [
                markdownCode(`${path}/${module.path}`),
                markdownText(module.name),
                module.role,
                module.stack,
                roughly(module.tokens),
              ]),
          ),
        ),
      unmapped.length > 0 && `Not mapped yet, because they were not cloned: ${names(unmapped, 10)}.`,
    );
  const fits = (text: string): boolean => estimateTokens(text) <= OVERVIEW_TOKENS;
  for (const detail of [3, 2, 1]) {
    const text = render(system.repos, detail);
    if (fits(text)) return text;
  }
  const links = (name: string): number => uses(name).length + usedBy(name).length;
  let shown = system.repos.toSorted((a, b) => links(b.name) - links(a.name));
  while (!fits(render(shown, 0)) && shown.length > 1) shown = shown.slice(0, Math.min(300, Math.floor(shown.length * 0.9)));
  return render(shown, 0);
}

export function contractsPage(data: PageData): string {
  const { repos } = data.system;
  const served = [...data.endpointsOf].flatMap(([repo, endpoints]) => {
    const rows = endpoints
      .map((endpoint) => ({ endpoint, callers: unique(data.callersOf.get(endpoint)?.map((call) => call.repo) ?? []) }))
      .sort((a, b) => Number(b.callers.length > 0) - Number(a.callers.length > 0));
    const shown = rows
      .slice(0, ROUTES_OF_A_REPO)
      .map(({ endpoint, callers }) => [markdownCode(describeRoute(endpoint)), data.cite(repo, endpoint), names(callers, 6)]);
    return [
      section(`## ${data.link(repo)}`, ['Endpoint', 'Declared at', 'Called by'], shown),
      rows.length > shown.length && `All ${rows.length} are on the page of ${data.link(repo)}.`,
    ];
  });
  const topics = groupBy(
    repos.flatMap(({ name: repo, topics: own }) => own.map((topic) => ({ ...topic, repo }))),
    ({ name }) => name,
  );
  const importsOf = groupBy(
    repos.flatMap(({ name: repo, imports }) =>
      imports.flatMap((each) => each.names.map((name) => ({ repo, key: `${each.package} ${name}` }))),
    ),
    ({ key }) => key,
  );
  const shared = repos.flatMap(({ name: repo, types, packages }) =>
    types.flatMap((type) => {
      const users = unique(packages.flatMap(({ name }) => importsOf.get(`${name} ${type.name}`) ?? []).map((user) => user.repo));
      return users.length > 0 ? [[markdownCode(type.name), data.cite(repo, type), names(users, 6)]] : [];
    }),
  );
  const unresolved = [...data.callsOf]
    .map(([repo, calls]) => [repo, calls.filter(({ provider }) => !provider).length] as const)
    .filter(([, count]) => count > 0);
  return page(
    'Contracts',
    'What each repo offers to the others, and who relies on it. `yarn metarepo contracts diff` tells whether a change breaks any of it.',
    ...served,
    section('## Shared types', ['Type', 'Declared at', 'Imported by'], shared),
    section(
      '## Events',
      ['Topic', 'Produced at', 'Consumed at'],
      [...topics]
        .sort(([a], [b]) => compareText(a, b))
        .map(([name, all]) => [
          markdownCode(name),
          ...['produces', 'consumes'].map((role) =>
            someOf(all.filter((topic) => topic.role === role).map((topic) => data.cite(topic.repo, topic))),
          ),
        ]),
    ),
    section(
      '## Unresolved calls',
      ['Repo', 'Calls with no known provider'],
      unresolved.map(([repo, count]) => [data.link(repo), String(count)]),
    ),
  );
}

export function graphPage(data: PageData): string {
  const { nodes, edges, cycles, waves } = data.graph;
  const linked = nodes.filter(({ name }) => edges.some(({ from, to }) => from === name || to === name));
  const [users, providers] = [unique(edges.map(({ from }) => from)), unique(edges.map(({ to }) => to)).sort(compareText)];
  const kindsOf = new Map(edges.map(({ from, to, kinds }) => [`${from}\0${to}`, kinds.join(', ')]));
  const bands = Array.from({ length: Math.ceil(providers.length / WIDEST_MATRIX) }, (_, at) =>
    providers.slice(at * WIDEST_MATRIX, (at + 1) * WIDEST_MATRIX),
  );
  const matrices = bands.map((band, at) => {
    const rows = users
      .map((from) => [data.link(from), ...band.map((to) => kindsOf.get(`${from}\0${to}`) ?? '')])
      .filter((row) => row.slice(1).some(Boolean));
    return section(
      at === 0 ? '## Matrix\n\nEach row uses the columns that it has an entry in.' : 'Continued:',
      ['', ...band.map((name) => markdownText(name))],
      rows,
    );
  });
  return page(
    'Dependency graph',
    'Which repo uses which. An arrow points at the one that is used, and `declared` comes from `dependsOn` in the registry.',
    edges.length === 0 && 'No repo is known to use another.',
    edges.length > MOST_ARROWS
      ? 'There are too many arrows to draw here. Run `yarn metarepo map --html`.'
      : edges.length > 0 && `\`\`\`mermaid\n${toMermaid({ nodes: linked, edges })}\`\`\``,
    ...matrices,
    cycles.length > 0 && `## Cycles\n\n${cycles.map((cycle) => `- ${markdownCode(describeCycle(cycle))}`).join('\n')}`,
    edges.length > 0 && `## Order of change\n\n${waves.map((wave, at) => `${at + 1}. ${names(wave, 50)}`).join('\n')}`,
  );
}

const TASKS: [string, KeyFile['purpose'][]][] = [
  ['Get to know a repo', ['overview', 'entry']],
  ['Add or change an endpoint', ['api']],
  ['Call another service', ['client']],
  ['Change a type or a model', ['types']],
  ['Change the database', ['data']],
  ['Produce or consume an event', ['events']],
  ['Change the build or a dependency', ['build']],
];

export function keyFilesPage(data: PageData): string {
  return page(
    'Key files',
    'What to load for each kind of task, with the cost in tokens. `yarn metarepo context` makes a plan that fits a budget.',
    ...TASKS.map(([task, purposes]) =>
      section(
        `## ${task}`,
        ['Repo', 'Files'],
        data.system.repos.flatMap(({ name, path, keyFiles }) => {
          const files = keyFiles.filter(({ purpose }) => purposes.includes(purpose)).slice(0, 5);
          return files.length > 0
            ? [
                [
                  data.link(name),
                  files.map(({ file, tokens }) => `${markdownCode(`${path}/${file}`)} (${roughly(tokens)})`).join(', '),
                ],
              ]
            : [];
        }),
      ),
    ),
  );
}

export function capabilitiesPage(data: PageData): string {
  const domains = [...groupBy(capabilitiesOf(data.system), ({ domain }) => domain)].sort(([a], [b]) => compareText(a, b));
  // A lone type is no capability, and there are thousands.
  const worthListing = domains.filter(([, all]) => all.some(({ kind }) => kind !== 'type') || domains.length < 100);
  return page(
    'Cross-repo index',
    'What already exists, by domain. Search here before you build something; `yarn metarepo map --find <words>` searches more.',
    ...worthListing.map(([domain, all]) => {
      const lines = [...groupBy(all, ({ repo }) => repo)].flatMap(([repo, own]) => [
        ...own.slice(0, ENTRIES_OF_A_DOMAIN).map((each) => `- ${each.kind} ${markdownCode(each.name)}: ${data.cite(repo, each)}`),
        ...(own.length > ENTRIES_OF_A_DOMAIN ? [`- ${own.length - ENTRIES_OF_A_DOMAIN} more in ${data.link(repo)}`] : []),
      ]);
      return `## ${markdownText(domain)}\n\n${lines.join('\n')}`;
    }),
  );
}
