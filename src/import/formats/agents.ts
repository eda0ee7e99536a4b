// The repos.yaml or workspace.yaml that teams write by hand for their agents. It has no specification, so fields have several names.
import { parseYaml } from '../../files/yaml.js';
import { repoNameFromUrl } from '../../git/url.js';
import { isRecord } from '../../support/collections.js';
import { entriesOf, type Format, type Manifest, recordOf, textOf, variableIn, withHome, wordsOf } from '../manifest.js';

const NAMES = {
  name: ['name', 'id'],
  url: ['url', 'git', 'git_url', 'clone_url', 'repo_url', 'remote', 'repo', 'repository'],
  folder: ['path', 'local_path', 'dir', 'directory'],
  description: ['description', 'desc', 'purpose'],
  branch: ['branch', 'default_branch', 'ref'],
  tags: ['tags'],
  role: ['role', 'type'],
  languages: ['languages', 'language'],
  commands: ['build_commands', 'commands'],
  versionFiles: ['version_files', 'version_file'],
  ciProject: ['ci_project'],
  dependsOn: ['consumes', 'depends_on'],
  maturity: ['maturity'],
} as const;

const looksLikeUrl = (text: string): boolean => /:|^[./\\]|\.git$/.test(text);

/** A map of tasks, or the steps of the build. */
function commandsOf(value: unknown): Record<string, string> | undefined {
  const pairs = [value]
    .flat()
    .flatMap((item): [string, unknown][] => (isRecord(item) ? Object.entries(item) : [['build', item]]));
  const commands = new Map<string, string>();
  for (const [task, steps] of pairs) {
    const line = [commands.get(task), steps].flat().flatMap((step) => textOf(step) ?? []);
    if (line.length > 0) commands.set(task, line.join(' && '));
  }
  return commands.size > 0 ? Object.fromEntries(commands) : undefined;
}

/** Words, from a list whose items may be `{ <one of keys>: word, ... }`, or from the keys of a map. */
function namesIn(value: unknown, keys: readonly string[]): string[] | undefined {
  const named = (item: unknown): unknown =>
    isRecord(item) ? (keys.map((key) => item[key]).find(textOf) ?? Object.keys(item)) : item;
  return wordsOf([value].flat().flatMap(named));
}

function addRepo(manifest: Manifest, key: string | undefined, value: unknown): void {
  const repo = isRecord(value) ? value : looksLikeUrl(textOf(value) ?? '') ? { url: value } : { name: value };
  const used: string[] = [];
  const take = <Value>(field: keyof typeof NAMES, read: (written: unknown) => Value | undefined): Value | undefined => {
    const found = NAMES[field].find((name) => read(repo[name]) !== undefined);
    if (found) used.push(found);
    return found && read(repo[found]);
  };
  const url = take('url', (written) => (looksLikeUrl(textOf(written) ?? '') ? textOf(written) : undefined));
  const folder = take('folder', textOf);
  const own = take('name', textOf);
  const name = key ?? own ?? repoNameFromUrl(folder ?? url ?? '');
  const role = take('role', textOf);
  const isType = role !== undefined && /^[\w-]{1,40}$/.test(role);
  const description = take('description', textOf);
  manifest.add({
    name,
    folder: withHome(folder ?? name),
    url,
    skip: variableIn(withHome(folder ?? name), url),
    description: description ?? (isType ? undefined : role),
    branch: take('branch', textOf),
    tags: take('tags', wordsOf),
    type: isType ? role : undefined,
    role: description && !isType ? role : undefined,
    languages: take('languages', (written) => namesIn(written, ['name'])),
    commands: take('commands', commandsOf),
    versionFiles: take('versionFiles', (written) => namesIn(written, ['path', 'file'])),
    ciProject: take('ciProject', textOf),
    dependsOn: take('dependsOn', (written) => namesIn(written, ['repo', 'name', 'from', 'service'])),
    maturity: take('maturity', textOf),
  });
  manifest.loseOthers(repo, used, name);
}

export const agents: Format = {
  read(manifest, text) {
    const document = recordOf(parseYaml(text, manifest.name, { scalarsAsText: true }));
    const key = Object.hasOwn(document, 'repositories') ? 'repositories' : 'repos';
    const listed = document[key];
    manifest.loseOthers(document, [key]);
    if (Array.isArray(listed)) for (const repo of listed) addRepo(manifest, undefined, repo);
    else for (const [name, repo] of entriesOf(manifest, listed, key)) addRepo(manifest, name, repo);
  },
};
