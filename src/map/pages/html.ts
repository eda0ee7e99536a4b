import { readAsset } from '../../workspace/assets.js';
import { describeRoute } from '../paths.js';
import { GENERATED_MARK, type PageData } from './writing.js';

const [MANY_REPOS, TALLEST_COLUMN] = [30, 22];

/** The page gives each wave a column, so a long chain of thin waves would run far off the screen. */
function folded(waves: readonly string[][]): string[][] {
  const columns: string[][] = [];
  for (const wave of waves) {
    const last = columns.at(-1);
    if (last && last.length + wave.length <= TALLEST_COLUMN) last.push(...wave);
    else columns.push([...wave]);
  }
  return columns;
}

/** One page with its script, style and data inside it. The script shows every name as text. */
export function htmlPage({ workspace, graph, factsOf, endpointsOf }: PageData): string {
  const repos = graph.nodes.map((node) => {
    const { role = 'not mapped', stack = '', topics = [], tables = [] } = factsOf.get(node.name) ?? {};
    const offers = [
      ...(endpointsOf.get(node.name) ?? []).map((endpoint) => ({ ...endpoint, name: describeRoute(endpoint) })),
      ...topics.filter((topic) => topic.role === 'produces').map((topic) => ({ ...topic, name: `event ${topic.name}` })),
      ...tables.map((table) => ({ ...table, name: `table ${table.name}` })),
    ];
    return { ...node, role, stack, offers: offers.map(({ name, file, line }) => ({ what: name, file, line })) };
  });
  const data = JSON.stringify({
    name: workspace.config.name,
    repos,
    edges: graph.edges,
    waves: repos.length > MANY_REPOS ? folded(graph.waves) : graph.waves,
    cycles: graph.cycles,
  });
  const parts: Record<string, string> = {
    MARK: GENERATED_MARK,
    STYLE: readAsset('templates/map-page/page.css'),
    SCRIPT: readAsset('templates/map-page/page.js'),
    DATA: data.replaceAll('<', '\\u003c'),
  };
  return readAsset('templates/map-page/page.html').replace(/%([A-Z]+)%/g, (whole, name: string) => parts[name] ?? whole);
}
