// What each ecosystem's manifest publishes and depends on. To add one, add a reader.
import path from 'node:path';
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { parseJson, valueAt } from '../../files/json.js';
import { joinPath, nameOf, parentOf } from '../../files/paths.js';
import { positionOf } from '../../files/text.js';
import { parseToml } from '../../files/toml-edit.js';
import { isRecord } from '../../support/collections.js';
import { oneLine } from '../../support/words.js';
import type { Ecosystem, Role } from '../facts.js';
import { blankOut } from '../specs/lines.js';

export interface Manifest {
  file: string;
  folder: string;
  ecosystem: Ecosystem;
  name?: string;
  line: number;
  dependencies: { name: string; line: number }[];
  entryPoints: string[];
  /** The monorepo tool that it configures. */
  workspaceTool?: string;
  isCommand?: boolean;
  /** What it says that it is. */
  role?: Role;
}

interface Read extends Partial<Pick<Manifest, 'entryPoints' | 'workspaceTool' | 'isCommand' | 'role'>> {
  ecosystem: Ecosystem;
  name?: unknown;
  /** Each name, and if it is spelled otherwise, the text to look for to find its line. */
  dependencies?: (string | [string, string])[];
}

type Reader = (text: string, file: string, read: (file: string) => string | undefined) => Read | undefined;

const keysAt = (data: unknown, ...keyPath: string[]): string[] => {
  const value = valueAt(data, keyPath);
  return isRecord(value) ? Object.keys(value) : [];
};
const textsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : value && typeof value === 'object' ? Object.values(value).flatMap(textsIn) : [];

/** Python treats `A_b.c` and `a-b-c` as one name. */
export const pythonName = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, '-');

function requirements(lines: string[]): [string, string][] {
  return lines.flatMap((line) => {
    const name = /#egg=([\w.-]+)/.exec(line)?.[1] ?? /^\s*([a-z\d][\w.-]*)\s*(?:$|[[=<>~!@;#(])/i.exec(line)?.[1];
    return name ? [[pythonName(name), name]] : [];
  });
}

const readNpm: Reader = (text, file) => {
  const data = parseJson(text, file);
  const sections = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
  const exported = valueAt(data, ['exports', '.']) ?? valueAt(data, ['exports']);
  const started = /\b(?:node|tsx|ts-node|nodemon|bun)\s+(?:-\S+\s+)*([\w./-]+)/.exec(
    String(valueAt(data, ['scripts', 'start'])),
  )?.[1];
  return {
    ecosystem: 'npm',
    name: valueAt(data, ['name']),
    dependencies: sections.flatMap((section) => keysAt(data, section)).map((name) => [name, `"${name}"`]),
    entryPoints: textsIn([started, ...['main', 'module', 'types', 'bin'].map((key) => valueAt(data, [key])), exported]),
    workspaceTool: valueAt(data, ['workspaces']) ? 'workspaces' : undefined,
    isCommand: !!valueAt(data, ['bin']),
    // Only what is installed into something else has peers.
    role: keysAt(data, 'peerDependencies').length > 0 && !valueAt(data, ['scripts', 'start']) ? 'library' : undefined,
  };
};

/** An Nx project is a module, but publishes nothing. Its dependencies are those of the top. */
const readNxProject: Reader = (text) => {
  const isWeb = /"@(nx|nrwl)\/(angular|react|next|vue|nuxt|expo|web)\b|"@angular(-devkit)?\//.test(text);
  return { ecosystem: 'npm', role: /"projectType"\s*:\s*"library"/.test(text) ? 'library' : isWeb ? 'frontend' : undefined };
};

const readPyproject: Reader = (text, file) => {
  const data = parseToml(text, file);
  const poetry = valueAt(data, ['tool', 'poetry']);
  const name = valueAt(data, ['project', 'name']) ?? valueAt(poetry, ['name']);
  const listed = textsIn([
    valueAt(data, ['project', 'dependencies']),
    valueAt(data, ['project', 'optional-dependencies']),
    data['dependency-groups'],
  ]);
  return {
    ecosystem: 'python',
    name: typeof name === 'string' ? pythonName(name) : undefined,
    dependencies: requirements([
      ...listed,
      ...keysAt(poetry, 'dependencies'),
      ...keysAt(poetry, 'group').flatMap((group) => keysAt(poetry, 'group', group, 'dependencies')),
    ]),
    workspaceTool: valueAt(data, ['tool', 'uv', 'workspace']) ? 'uv' : undefined,
    isCommand: keysAt(data, 'project', 'scripts').length > 0,
  };
};

const readSetup: Reader = (text) => {
  if (!/\b(setuptools|distutils)\b|^setup\(/m.test(text)) return undefined;
  const name = /\bname\s*=\s*['"]([\w.-]+)['"]/.exec(text)?.[1];
  const listed = /install_requires\s*=\s*\[([\s\S]*?)\]\s*[,)]/.exec(text)?.[1] ?? '';
  return {
    ecosystem: 'python',
    name: name && pythonName(name),
    dependencies: requirements([...listed.matchAll(/['"]([^'"]+)['"]/g)].map((match) => match[1] ?? '')),
  };
};

const readGoMod: Reader = (text) => {
  const code = blankOut(text, /^.*\/\/ indirect$|\/\/.*|^(replace|exclude|retract)\s*(\([^)]*\)|.*)/gm);
  const dependencies = [...code.matchAll(/^(?:require)?\s+(\S+\.\S+)\s+v\d/gm)].map((match) => match[1] ?? '');
  return { ecosystem: 'go', name: /^module\s+"?([^\s"]+)/m.exec(code)?.[1], dependencies };
};

const readPom: Reader = (text) => {
  const all = (parent: XmlElement | null | undefined, name: string): XmlElement[] =>
    (parent?.children ?? []).filter((child): child is XmlElement => child instanceof XmlElement && child.name === name);
  const textOf = (parent: XmlElement | null | undefined, name: string): string | undefined => all(parent, name)[0]?.text.trim();
  const { root } = parseXml(text, { ignoreUndefinedEntities: true });
  const [parent] = all(root, 'parent');
  const group = textOf(root, 'groupId') ?? textOf(parent, 'groupId') ?? '';
  const listedIn = (holder: XmlElement | null | undefined): XmlElement[] => all(all(holder, 'dependencies')[0], 'dependency');
  const boms = listedIn(all(root, 'dependencyManagement')[0]).filter((each) => textOf(each, 'scope') === 'import');
  const dependencies = [...all(root, 'parent'), ...boms, ...listedIn(root)].map((dependency): [string, string] => {
    const artifact = textOf(dependency, 'artifactId');
    return [
      `${textOf(dependency, 'groupId')?.replace(/\$\{(project\.)?(parent\.)?groupId\}/, group)}:${artifact}`,
      `>${artifact}<`,
    ];
  });
  return {
    ecosystem: 'maven',
    name: `${group}:${textOf(root, 'artifactId')}`,
    dependencies,
    workspaceTool: all(root, 'modules').length > 0 ? 'maven' : undefined,
  };
};

/** A Gradle build is a program, so only what it spells out is read. */
/** The libraries that a Gradle build takes from its version catalog, as `libs.money.core`. */
function fromCatalog(code: string, read: (file: string) => string | undefined): [string, string][] {
  const file = 'gradle/libs.versions.toml';
  const libraries = code.includes('libs.') ? valueAt(parseToml(read(file) ?? '', file), ['libraries']) : undefined;
  const used = new Set(code.match(/\blibs\.[\w.]+/g));
  return Object.entries(isRecord(libraries) ? libraries : {}).flatMap(([alias, entry]): [string, string][] => {
    const written = isRecord(entry) ? (entry.module ?? `${entry.group}:${entry.name}`) : entry;
    const accessor = `libs.${alias.replace(/[-_]/g, '.')}`;
    return used.has(accessor) ? [[String(written).split(':').slice(0, 2).join(':'), accessor]] : [];
  });
}

const readGradle: Reader = (text, file, read) => {
  const code = blankOut(text, /(?<!:)\/\/.*|\/\*[\s\S]*?\*\//g);
  const sibling = (folder: string, name: string): string =>
    read(joinPath(folder, name)) ?? read(joinPath(folder, `${name}.kts`)) ?? '';
  const groupIn = (source: string): string | undefined => /^\s*group\s*=?\s*['"]([\w.-]+)['"]/m.exec(source)?.[1];
  const folder = parentOf(file);
  const group =
    groupIn(code) ??
    groupIn(sibling('', 'build.gradle')) ??
    /^group\s*=\s*([\w.-]+)/m.exec(sibling('', 'gradle.properties'))?.[1];
  const artifact = /rootProject\.name\s*=\s*['"]([\w.-]+)['"]/.exec(sibling(folder, 'settings.gradle'))?.[1] ?? nameOf(folder);
  const short = [...code.matchAll(/['"]([\w.-]+:[\w.-]+)(?::[^'"]*)?['"]/g)].map((match) => match[1] ?? '');
  const long = [...code.matchAll(/group\s*[:=]\s*['"]([\w.-]+)['"]\s*,\s*name\s*[:=]\s*['"]([\w.-]+)['"]/g)];
  return {
    ecosystem: 'maven',
    name: group && artifact && `${group}:${artifact}`,
    dependencies: [
      ...short,
      ...long.map(([whole, inGroup, name]): [string, string] => [`${inGroup}:${name}`, whole]),
      ...fromCatalog(code, read),
    ],
    workspaceTool: /^\s*include\b/m.test(sibling(folder, 'settings.gradle')) ? 'gradle' : undefined,
  };
};

const readCargo: Reader = (text, file) => {
  const data = parseToml(text, file);
  const sections = [['dependencies'], ['dev-dependencies'], ['build-dependencies'], ['workspace', 'dependencies']];
  return {
    ecosystem: 'cargo',
    name: valueAt(data, ['package', 'name']),
    dependencies: sections.flatMap((section) =>
      keysAt(data, ...section).map((key): [string, string] => [String(valueAt(data, [...section, key, 'package']) ?? key), key]),
    ),
    workspaceTool: data.workspace ? 'cargo' : undefined,
  };
};

const READERS: [RegExp, Reader][] = [
  [/^package\.json$/, readNpm],
  [/^project\.json$/, readNxProject],
  [/^pyproject\.toml$/, readPyproject],
  [/^setup\.py$/, readSetup],
  [/^requirements/, (text) => ({ ecosystem: 'python', dependencies: requirements(text.split('\n')) })],
  [/^go\.mod$/, readGoMod],
  [/^pom\.xml$/, readPom],
  [/^build\.gradle/, readGradle],
  [/^Cargo\.toml$/, readCargo],
];

/** Throws when the file does not parse. */
export function readManifest(file: string, text: string, read: (file: string) => string | undefined): Manifest | undefined {
  const found = READERS.find(([pattern]) => pattern.test(nameOf(file)))?.[1](text, file, read);
  if (!found) return undefined;
  const folder = parentOf(file);
  const lineOf = (sought: string): number => positionOf(text, Math.max(0, text.indexOf(sought))).line;
  const name = typeof found.name === 'string' && found.name ? oneLine(found.name, 214) : undefined;
  const dependencies = new Map(
    (found.dependencies ?? []).map((entry): [string, string] => (typeof entry === 'string' ? [entry, entry] : entry)),
  );
  return {
    ...found,
    file,
    folder,
    name,
    line: lineOf(name?.replace(/^.*:/, '') ?? ''),
    dependencies: [...dependencies].map(([dependency, sought]) => ({ name: dependency, line: lineOf(sought) })),
    entryPoints: (found.entryPoints ?? []).map((entry) => path.posix.join(folder, entry)),
  };
}
