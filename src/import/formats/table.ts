import path from 'node:path';
import { parseJson } from '../../files/json.js';
import { parseYaml } from '../../files/yaml.js';
import { isRecord } from '../../support/collections.js';
import { usageError } from '../../support/errors.js';
import type { FormatId } from '../format-ids.js';
import { type Format, type Manifest, recordOf } from '../manifest.js';
import { agents } from './agents.js';
import { codeWorkspace } from './code-workspace.js';
import { gitmodules } from './gitmodules.js';
import { meta, VCS_TYPES, vcstool } from './lists.js';
import { mani } from './mani.js';
import { registry } from './registry.js';
import { repoXml } from './repo-xml.js';

export const FORMATS: Record<FormatId, Format> = {
  mani,
  meta,
  gitmodules,
  vcstool,
  repo: repoXml,
  'code-workspace': codeWorkspace,
  'repos-yaml': agents,
  registry,
};

const BY_NAME: [RegExp, FormatId][] = [
  [/\.gitmodules$/i, 'gitmodules'],
  [/\.code-workspace$/i, 'code-workspace'],
  [/^\.meta$/i, 'meta'],
  [/^\.?mani\.ya?ml$/i, 'mani'],
  [/\.(repos|rosinstall)$/i, 'vcstool'],
  [/\.xml$/i, 'repo'],
];

const values = (value: unknown): unknown[] => Object.values(isRecord(value) || Array.isArray(value) ? value : {});
const isCheckoutEntry = (entry: unknown): boolean =>
  isRecord(entry) &&
  VCS_TYPES.includes(String(entry.type)) &&
  Object.keys(entry).every((key) => ['type', 'url', 'version'].includes(key));

function byShape(document: unknown, isJson: boolean): FormatId | undefined {
  if (Array.isArray(document))
    return document.flatMap(values).some((item) => recordOf(item)['local-name']) ? 'vcstool' : undefined;
  const { folders, projects, repositories, repos, import: imports, tasks } = recordOf(document);
  const listed = values(document).filter(Array.isArray).flat();
  if (isJson && listed.length > 0 && listed.some((entry) => recordOf(entry).git)) return 'registry';
  if (Array.isArray(folders) && folders.length > 0) return 'code-workspace';
  if (isRecord(repositories) && values(repositories).some(isCheckoutEntry)) return 'vcstool';
  if (repositories !== undefined || (!isJson && values(repos).length > 0)) return 'repos-yaml';
  if (isJson && isRecord(projects) && values(projects).every((url) => typeof url === 'string')) return 'meta';
  const holdsOnlyGroups =
    isRecord(document) && Object.keys(document).every((key) => key.startsWith('$') || Array.isArray(document[key]));
  if (isJson) return holdsOnlyGroups ? 'registry' : undefined;
  return isRecord(projects) || imports || isRecord(tasks) ? 'mani' : undefined;
}

/** By the file's name where that settles it, else by what it holds. */
export function detectFormat(manifest: Manifest, text: string): FormatId {
  const name = path.basename(manifest.file);
  const named = BY_NAME.find(([pattern]) => pattern.test(name))?.[1];
  if (named) return named;
  if (/^\s*</.test(text)) return 'repo';
  if (/^\s*\[submodule /m.test(text)) return 'gitmodules';
  const isJson = /\.jsonc?$/i.test(name) || (!/\.ya?ml$/i.test(name) && /^\s*(\{|\/[/*])/.test(text));
  const parse = (): unknown =>
    isJson ? parseJson(text, manifest.name) : parseYaml(text, manifest.name, { scalarsAsText: true });
  // Where the parser stops in a file of prose says nothing.
  const shaped = /\.(md|markdown|rst)$/i.test(name) ? undefined : byShape(parse(), isJson);
  if (shaped) return shaped;
  throw usageError(
    'unknown-format',
    `${manifest.name} is no manifest that we know.`,
    `These are read: ${Object.keys(FORMATS).join(', ')}.`,
  );
}
