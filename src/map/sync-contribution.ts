import { markdownCode } from '../files/markdown.js';
import type { Contribute } from '../sync/contribution.js';
import { MAP_FILES, MAP_FOLDER, repoPage } from './store.js';

const contribute: Contribute = (draft, workspace) => {
  if (!draft.exists(MAP_FILES.index)) return {};
  const mapped = workspace.repos.filter(({ path }) => draft.exists(repoPage(path)));
  return {
    rootNotes: [
      `The system is mapped in \`${MAP_FILES.topology}\`: read it before work that crosses repos. Before you build something, run \`yarn metarepo map --find <words>\`. After you change a route, a shared type or an event, run \`yarn metarepo contracts diff\`.`,
    ],
    repoNotes: Object.fromEntries(
      mapped.map(({ path }) => [path, [`What it serves, and who calls it: ${markdownCode(repoPage(path))}.`]]),
    ),
    descriptions: {
      [MAP_FOLDER]: 'What each repo provides and consumes, read from source by `yarn metarepo map`.',
      [MAP_FILES.repos]: 'Each repo in detail.',
      [MAP_FILES.index]: 'The commit at which each repo was mapped, and the edges between repos.',
      [MAP_FILES.sources]: 'The files that declare contracts.',
      [MAP_FILES.html]: 'The graph, to explore in a browser.',
      // Without these, every sync would read every page for its summary.
      ...Object.fromEntries(
        mapped.map(({ path }) => [repoPage(path), 'Its modules, endpoints, calls, events, tables and types.']),
      ),
    },
    agentHooks: [{ event: 'SessionStart', args: ['map', 'advise'] }],
  };
};

export default contribute;
