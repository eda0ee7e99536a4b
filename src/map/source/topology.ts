// A repo's modules, their roles, and the files to read first.
import { nameOf } from '../../files/paths.js';
import { detectStackIn } from '../../stacks/detect.js';
import { groupBy, unique } from '../../support/collections.js';
import { compareText } from '../../support/words.js';
import type { KeyFile, Location, Module, RepoFacts, Role, Surface } from '../facts.js';
import { kindOfFile } from './classify.js';
import type { Manifest } from './manifests.js';
import { moduleFinder } from './modules.js';
import type { RepoFiles } from './repo-files.js';

const TOOL_FILES: Record<string, string> = {
  'pnpm-workspace.yaml': 'pnpm',
  'nx.json': 'nx',
  'turbo.json': 'turborepo',
  'lerna.json': 'lerna',
  'go.work': 'go',
};
const UI_LIBRARY = /^(react-dom|react-native|vue|nuxt|next|svelte|@angular\/core|solid-js|preact|expo)$/;
const SERVER_LIBRARY = /^(axum|actix-web|rocket|tonic|django|koa|@hapi\/hapi)$|spring-boot-starter-web/;
const USUAL_ENTRY =
  /^(src\/)?((index|main|server|app)\.[cm]?[jt]sx?|(main|lib)\.rs|(\w+\/)?(main|__main__|manage|cli)\.py|app\/layout\.[jt]sx|pages\/_app\.[jt]sx)$/;
const KEY_FILES_OF_A_KIND = 8;

/** Two significant digits, so that a small edit does not change the map. */
const rounded = (tokens: number): number => Number(tokens.toPrecision(2));

function roleOf(manifests: Manifest[], stack: string, serves: boolean, starts: boolean): Role {
  const uses = (pattern: RegExp): boolean =>
    manifests.some(({ dependencies }) => dependencies.some(({ name }) => pattern.test(name)));
  if (uses(UI_LIBRARY) || stack === 'flutter') return 'frontend';
  if (serves || uses(SERVER_LIBRARY)) return 'service';
  if (stack === 'terraform' || stack === 'helm') return 'infrastructure';
  if (starts || manifests.some(({ isCommand }) => isCommand)) return 'tool';
  return manifests.some(({ name, workspaceTool }) => name && !workspaceTool) ? 'library' : 'other';
}

type Topology = Pick<RepoFacts, 'stack' | 'role' | 'workspaceTools' | 'files' | 'tokens' | 'modules' | 'keyFiles'>;

export function readTopology(paths: string[], files: RepoFiles, manifests: Manifest[], surface: Surface): Topology {
  const folders = unique(['', ...manifests.map(({ folder }) => folder)]).sort(compareText);
  const moduleOf = moduleFinder(folders);
  const tokensOf = (file: string): number => files.surveys.get(file)?.tokens ?? 0;
  const sources = files.where((_, file) => !/^(data|config|manifest|guide)$/.test(kindOfFile(file) ?? ''));
  const [pathsIn, sourcesIn] = [groupBy(paths, moduleOf), groupBy(sources, moduleOf)];
  const served = [...surface.endpoints.filter(({ kind }) => kind !== 'grpc'), ...surface.services, ...surface.topics];
  const serving = new Set(served.map(({ file }) => moduleOf(file)));

  const modules = folders.map((folder): Module => {
    const inside = (file: string): string => (folder ? file.slice(folder.length + 1) : file);
    const own = manifests.filter((manifest) => manifest.folder === folder);
    const ownSources = sourcesIn.get(folder) ?? [];
    const started = ownSources.filter((file) => files.surveys.get(file)?.isEntry);
    const declared = own.flatMap(({ entryPoints }) => entryPoints).filter((file) => files.surveys.has(file));
    const { stack } = detectStackIn({
      files: (pathsIn.get(folder) ?? []).map(inside),
      read: (file) => files.read(folder ? `${folder}/${file}` : file),
    });
    return {
      path: folder || '.',
      name: own.find(({ name }) => name)?.name ?? nameOf(folder),
      stack,
      role: roleOf(own, stack, serving.has(folder), started.length > 0),
      entryPoints: unique([...declared, ...ownSources.filter((file) => USUAL_ENTRY.test(inside(file))), ...started]).slice(0, 5),
      tokens: rounded(ownSources.reduce((sum, file) => sum + tokensOf(file), 0)),
    };
  });

  const busiest = (facts: Location[]): string[] =>
    [...groupBy(facts, ({ file }) => file)]
      .sort(([a, some], [b, others]) => others.length - some.length || compareText(a, b))
      .map(([file]) => file);
  const largestFirst = modules.toSorted((a, b) => b.tokens - a.tokens);
  const candidates: Record<KeyFile['purpose'], string[]> = {
    overview: files.where((_, file) => kindOfFile(file) === 'guide'),
    build: manifests.filter(({ folder }) => !folder).map(({ file }) => file),
    entry: largestFirst.flatMap(({ entryPoints }) => entryPoints.slice(0, 2)),
    api: busiest(surface.endpoints),
    client: busiest(surface.calls),
    types: busiest(surface.types.filter(({ kind }) => kind !== 'openapi')),
    data: busiest(surface.tables),
    events: busiest(surface.topics),
  };
  const keyFiles = (Object.entries(candidates) as [KeyFile['purpose'], string[]][]).flatMap(([purpose, found]) =>
    found.slice(0, KEY_FILES_OF_A_KIND).map((file) => ({ file, purpose, tokens: rounded(tokensOf(file)) })),
  );

  const [top] = modules;
  const plainWorkspaces = top?.stack === 'yarn' ? 'yarn' : 'npm';
  const tools = [
    ...paths.map((file) => (Object.hasOwn(TOOL_FILES, file) ? TOOL_FILES[file] : undefined)),
    ...manifests.map(({ workspaceTool }) => (workspaceTool === 'workspaces' ? plainWorkspaces : workspaceTool)),
  ];
  const main =
    ['service', 'frontend'].map((wanted) => largestFirst.find(({ role }) => role === wanted)).find(Boolean) ??
    largestFirst.find(({ role }) => role !== 'other');
  return {
    stack: [top, ...largestFirst].find((module) => module?.stack !== 'generic')?.stack ?? 'generic',
    role: main?.role ?? 'other',
    workspaceTools: unique(tools.filter((tool) => tool !== undefined)).sort(),
    files: sources.length,
    tokens: rounded(sources.reduce((sum, file) => sum + tokensOf(file), 0)),
    modules,
    keyFiles,
  };
}
