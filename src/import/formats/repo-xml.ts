// The manifest of Google's repo tool.
import fs from 'node:fs';
import path from 'node:path';
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { normalizePath } from '../../files/paths.js';
import { parseRemote } from '../../git/url.js';
import { unique } from '../../support/collections.js';
import { LIMITS } from '../../support/limits.js';
import { findUp } from '../../workspace/root.js';
import { joinUrl, remoteOfClone } from '../clone-facts.js';
import { type Format, isTrue, type Manifest } from '../manifest.js';

type Attributes = Record<string, string | undefined>;

interface Project {
  attributes: Attributes;
  name: string;
  path: string;
  groups: string[];
}

interface Collected {
  remotes: Map<string | undefined, Attributes>;
  defaults: Attributes;
  projects: Project[];
}

/** What an `include` hands down to the projects in it. */
interface Inherited {
  groups: string[];
  revision?: string;
}

const CARRIED = ['name', 'path', 'remote', 'revision', 'groups', 'clone-depth', 'sync-s'];
const elementsOf = (parent: XmlElement): XmlElement[] => parent.children.filter((child) => child instanceof XmlElement);
const groupsOf = ({ groups = '' }: Attributes): string[] => groups.split(/[,\s]+/).filter(Boolean);

function parse(manifest: Manifest, text: string): XmlElement {
  let root: XmlElement | null;
  try {
    root = parseXml(text.trimStart()).root;
  } catch (error) {
    if (error instanceof RangeError) throw manifest.error('it is nested too deeply');
    if (!(error instanceof XmlError)) throw error;
    const blankLines = /^\s*/.exec(text)?.[0].match(/\n/g)?.length ?? 0;
    throw manifest.error(error.message.replace(/ \(line[\s\S]*/, ''), error.line + blankLines);
  }
  if (root?.name !== 'manifest') throw manifest.error('its top element is not <manifest>');
  return root;
}

function addProject(
  manifest: Manifest,
  element: XmlElement,
  collected: Collected,
  inherited: Inherited,
  parents: Project[] = [],
): void {
  const attributes: Attributes = { revision: inherited.revision, ...element.attributes };
  if (!attributes.name) throw manifest.error('a <project> has no name');
  if (parents.length > LIMITS.nesting) throw manifest.error('it is nested too deeply');
  const below = (field: 'name' | 'path', own: string): string => [parents.at(-1)?.[field], own].filter(Boolean).join('/');
  const [name, folder] = [below('name', attributes.name), below('path', attributes.path || attributes.name)];
  const project = { attributes, name, path: folder, groups: [...groupsOf(attributes), ...inherited.groups] };
  collected.projects.push(project);
  for (const child of elementsOf(element)) {
    if (child.name === 'project') addProject(manifest, child, collected, inherited, [...parents, project]);
    else manifest.lose(`<${child.name}>`, name);
  }
}

const isMeant = ({ name, path: folder }: Attributes, project: Project): boolean =>
  !!(name || folder) && (!name || name === project.name) && (!folder || normalizePath(folder) === normalizePath(project.path));

function extend(attributes: Attributes, { projects }: Collected): void {
  const { name: _, path: __, groups: ___, 'dest-path': destination, ...changed } = attributes;
  for (const project of projects.filter((known) => isMeant(attributes, known))) {
    project.attributes = { ...project.attributes, ...changed };
    project.groups.push(...groupsOf(attributes));
    project.path = destination ?? project.path;
  }
}

async function collect(manifest: Manifest, text: string, collected: Collected, inherited: Inherited): Promise<void> {
  for (const element of elementsOf(parse(manifest, text))) {
    const attributes: Attributes = element.attributes;
    if (element.name === 'remote') collected.remotes.set(attributes.name, attributes);
    else if (element.name === 'default') Object.assign(collected.defaults, attributes);
    else if (element.name === 'project') addProject(manifest, element, collected, inherited);
    else if (element.name === 'extend-project') extend(attributes, collected);
    else if (element.name === 'remove-project')
      collected.projects = collected.projects.filter((known) => !isMeant(attributes, known));
    else if (element.name === 'include') {
      const handed = {
        groups: [...inherited.groups, ...groupsOf(attributes)],
        revision: attributes.revision ?? inherited.revision,
      };
      await manifest.read(includedFile(manifest, attributes.name ?? ''), (inner) => collect(manifest, inner, collected, handed));
    } else manifest.lose(`<${element.name}>`);
  }
}

/** Includes are relative to the top of the repo that holds the manifests. A checkout's .repo/manifest.xml lies beside that. */
function manifestsFolder({ folder }: Manifest): string {
  return path.basename(folder) === '.repo' ? path.join(folder, 'manifests') : (findUp(folder, '.git') ?? folder);
}

function includedFile(manifest: Manifest, name: string): string {
  const places = [manifestsFolder(manifest), manifest.folder].map((folder) => path.resolve(folder, name));
  return places.find((file) => fs.existsSync(file)) ?? path.resolve(manifest.folder, name);
}

/** A relative `fetch` is taken from where the manifests were cloned. */
function urlOf(fetch: string | undefined, name: string, origin: string | undefined): { url?: string; skip?: string } {
  if (!fetch) return { skip: 'its remote is not defined' };
  const isRelative = parseRemote(fetch).scheme === 'file' && !/^(file:|[\\/]|[a-z]:)/i.test(fetch);
  if (isRelative && !origin)
    return { skip: `its remote's "${fetch}" is relative: import the file from a clone of the manifests` };
  const base = isRelative ? joinUrl(origin ?? '', `../${fetch}`) : fetch.replace(/\/+$/, '');
  return { url: base.endsWith(':') ? base + name : `${base}/${name}` };
}

export const repoXml: Format = {
  async read(manifest, text) {
    const collected: Collected = { remotes: new Map(), defaults: {}, projects: [] };
    await collect(manifest, text, collected, { groups: [] });
    const { remotes, defaults, projects } = collected;
    const origin = await remoteOfClone(manifestsFolder(manifest));
    manifest.loseOthers(defaults, CARRIED, '<default>');
    for (const [name, remote] of remotes) manifest.loseOthers(remote, ['name', 'fetch', 'revision'], `<remote> ${name}`);
    for (const { attributes, name, path: folder, groups } of projects) {
      const remote = remotes.get(attributes.remote ?? defaults.remote);
      const revision = (attributes.revision ?? remote?.revision ?? defaults.revision)?.replace(/^refs\/(heads|tags)\//, '');
      const isFollowable = !revision?.startsWith('refs/');
      manifest.loseOthers(attributes, CARRIED, name);
      if (!isFollowable) manifest.lose('a revision that is no branch, tag or commit', name);
      if (groups.includes('notdefault')) manifest.lose('leaving "notdefault" out: run `yarn setup --exclude notdefault`', name);
      manifest.add({
        name,
        folder,
        ...urlOf(remote?.fetch, name, origin),
        branch: isFollowable ? revision : undefined,
        tags: groups.length > 0 ? unique(groups) : undefined,
        depth: Math.max(0, Number.parseInt(attributes['clone-depth'] ?? '', 10)) || undefined,
        submodules: isTrue(attributes['sync-s'] ?? defaults['sync-s']) || undefined,
      });
    }
  },
};
