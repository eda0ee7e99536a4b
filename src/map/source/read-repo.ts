// From a repo's files to its facts.
import { unique } from '../../support/collections.js';
import { compareText, oneLine } from '../../support/words.js';
import type { Parsers } from '../code/parsers.js';
import {
  type Ecosystem,
  type Import,
  MAP_FORMAT,
  type PackageFact,
  type RepoFacts,
  type Skipped,
  type Surface,
} from '../facts.js';
import { type Interpreted, interpret } from '../rerun/interpret.js';
import type { Reading } from '../rerun/reading.js';
import { readOpenApi } from '../specs/openapi.js';
import { readMigrations, readPrisma } from '../specs/tables.js';
import { type FileKind, kindOfFile, mayBeManifest } from './classify.js';
import { fingerprintOf, type Listing } from './listing.js';
import { type Manifest, pythonName, readManifest } from './manifests.js';
import { moduleFinder } from './modules.js';
import type { RepoFiles } from './repo-files.js';
import { mergeSurfaces } from './surface.js';
import { readTopology } from './topology.js';

export { RepoFiles } from './repo-files.js';

export type Published = Pick<PackageFact, 'ecosystem' | 'name'>;

const ECOSYSTEMS = { typescript: 'npm', python: 'python', go: 'go', java: 'maven' } as const;
const reasonOf = (error: unknown, file: string): string => oneLine((error as Error).message.replace(`${file}:`, 'line '), 160);

export function readManifests(files: RepoFiles): { manifests: Manifest[]; skipped: Skipped[]; packages: PackageFact[] } {
  const skipped: Skipped[] = [];
  const manifests = files
    .where((_, file) => mayBeManifest(file))
    .flatMap((file) => {
      try {
        return readManifest(file, files.read(file) ?? '', (other) => files.read(other)) ?? [];
      } catch (error) {
        skipped.push({ file, reason: reasonOf(error, file) });
        return [];
      }
    });
  const packages = manifests.flatMap(({ ecosystem, name, file, line }) => (name ? [{ ecosystem, name, file, line }] : []));
  return { manifests, skipped, packages };
}

/** The package that an import names. A Java package says nothing of its artifact, so it is taken to start with its group. */
function packageOf(specifier: string, ecosystem: Ecosystem, wanted: readonly Published[]): string | undefined {
  const isIn = (name: string): boolean => {
    if (ecosystem === 'python') return pythonName(specifier.split('.')[0] ?? '') === name;
    if (ecosystem !== 'maven') return `${specifier}/`.startsWith(`${name}/`);
    const [group = '', artifact = ''] = name.split(':');
    const below = `${specifier}.`.startsWith(`${group}.`) ? specifier.slice(group.length + 1).split('.') : [];
    return artifact.split(/[-_.]/).includes(below[0] ?? '') || below[0] === artifact.replace(/[-_.]/g, '');
  };
  return wanted.filter((each) => each.ecosystem === ecosystem && isIn(each.name)).sort((a, b) => b.name.length - a.name.length)[0]
    ?.name;
}

async function readSpecs(
  files: RepoFiles,
  embedded: { file: string; line: number; text: string }[],
): Promise<(Partial<Surface> & { skipped?: Skipped[] })[]> {
  const texts = (kind: FileKind): { file: string; line: number; text: string }[] =>
    files.where((_, file) => kindOfFile(file) === kind).map((file) => ({ file, line: 1, text: files.read(file) ?? '' }));
  const [graphql, protos] = [[...texts('graphql'), ...embedded], texts('protobuf')];
  const openApi = files
    .where(({ isOpenApi }) => isOpenApi)
    .map((file) => {
      const survey = files.surveys.get(file);
      const opened = new Set([file]);
      try {
        const spec = survey?.spec ?? readOpenApi(file, (other) => opened.add(other) && files.read(other));
        // A survey lasts until its own file changes.
        if (survey && opened.size === 1) survey.spec = spec;
        return spec;
      } catch (error) {
        return { skipped: [{ file, reason: reasonOf(error, file) }] };
      }
    });
  return [
    ...openApi,
    graphql.length > 0 ? (await import('../specs/graphql.js')).readGraphql(graphql) : {},
    protos.length > 0 ? (await import('../specs/protobuf.js')).readProtobuf(protos) : {},
    { tables: [...texts('prisma').flatMap(({ file, text }) => readPrisma(text, file)), ...readMigrations(texts('sql'))] },
  ];
}

export interface RepoToRead {
  name: string;
  path: string;
  listing: Listing;
  files: RepoFiles;
  /** What the workspace's other repos publish. */
  published: readonly Published[];
  loadParsers(): Promise<Parsers>;
}

export interface RepoRead {
  facts: RepoFacts;
  reading: Reading;
  interpreted: Interpreted;
}

export async function readRepo({ name, path, listing, files, published, loadParsers }: RepoToRead): Promise<RepoRead> {
  const { manifests, packages, skipped } = readManifests(files);
  const isAmong = (all: readonly Published[], one: Published): boolean =>
    all.some((each) => each.name === one.name && each.ecosystem === one.ecosystem);
  const theirs = published.filter((each) => !isAmong(packages, each));
  const dependencies = manifests
    .flatMap(({ ecosystem, file, dependencies: all }) => all.map((dependency) => ({ ecosystem, ...dependency, file })))
    .filter((dependency) => isAmong(theirs, dependency));
  // A bare name such as `utils` may be a local module, so it counts only when a manifest depends on it.
  const importable = theirs.filter(
    (each) => isAmong(dependencies, each) || (each.ecosystem !== 'maven' && each.name.includes('/')),
  );
  const packageIn = (file: string, specifier: string): string | undefined =>
    packageOf(specifier, ECOSYSTEMS[files.languageOf(file)], importable);
  const importers =
    importable.length > 0 ? files.where(({ mentions }, file) => mentions?.some((specifier) => packageIn(file, specifier))) : [];

  const wanted = unique([...files.where((survey) => survey.notable || survey.typed || survey.suspect), ...importers]);
  if (wanted.length > 0) files.parsers = await loadParsers();
  await files.prepare(wanted);
  const { reading: code, interpreted } = await interpret(files, manifests);
  const specs = await readSpecs(files, code.documents);
  const surface = mergeSurfaces([code.surface, ...specs], moduleFinder(manifests.map(({ folder }) => folder)));
  const imports = importers.flatMap((file) =>
    (files.code(file)?.imports ?? []).flatMap(({ from, names, line }): Import[] => {
      const found = packageIn(file, from);
      return found ? [{ ecosystem: ECOSYSTEMS[files.languageOf(file)], package: found, names, file, line }] : [];
    }),
  );

  const topology = readTopology(listing.paths, files, manifests, surface);
  const declaring = [
    ...surface.endpoints,
    ...surface.types,
    ...surface.topics,
    ...surface.endpoints.flatMap(({ spec }) => spec ?? []),
  ];
  const contractSources = unique([
    ...declaring.map(({ file }) => file),
    ...surface.endpoints.flatMap(({ sources }) => sources ?? []),
  ]).sort();
  const unread = [...files.surveys].flatMap(([file, survey]) => {
    const reason = survey.skipped ?? survey.flaw;
    return reason ? [{ file, reason }] : [];
  });
  const facts: RepoFacts = {
    formatVersion: MAP_FORMAT,
    name,
    path,
    commit: listing.commit,
    uncommitted: listing.uncommitted,
    fingerprint: fingerprintOf(listing),
    contractFingerprint: fingerprintOf(listing, contractSources),
    ...topology,
    packages,
    dependencies,
    imports,
    ...surface,
    contractSources,
    skipped: [...unread, ...skipped, ...code.skipped, ...specs.flatMap((spec) => spec.skipped ?? [])].sort((a, b) =>
      compareText(a.file, b.file),
    ),
  };
  return { facts, reading: code, interpreted };
}
