// A README at every level links what is below it, so that an agent can walk from the root to any repo.
import { parseFrontmatter } from '../files/frontmatter.js';
import { markdownLink, markdownText, summaryOf } from '../files/markdown.js';
import { ancestorsOf, joinPath, nameOf, parentOf } from '../files/paths.js';
import type { Entry } from '../files/source.js';
import { groupBy } from '../support/collections.js';
import { unlessBroken } from '../support/errors.js';
import { compareText, plural } from '../support/words.js';
import type { SyncContext } from '../sync/context.js';
import { LAYOUT } from '../workspace/layout.js';
import { teamFolders } from './team-folders.js';

const README = 'README.md';
const DESCRIPTIONS: Record<string, string> = {
  '.ai': 'What agents use, written once for every tool.',
  [LAYOUT.skills]: 'Skills: instructions that an agent loads when a task calls for them.',
  [LAYOUT.agents]: 'Subagents: specialists that an agent can hand work to.',
  configs: "The registry of repos, and the workspace's settings.",
  [LAYOUT.registry]: 'The registry: every repo, by group.',
  [LAYOUT.config]: 'The settings: name, agent tools and more.',
  'configs/workspace-repos.schema.json': 'Lets editors check the registry. Generated.',
  'configs/workspace.schema.json': 'Lets editors check the settings. Generated.',
  docs: 'How we build, and how we work together.',
  'docs/conventions': 'Rules that hold in every repo.',
  'docs/workflows': 'Step by step, for work that spans repos.',
  scripts: 'The entry points behind `yarn setup`, `yarn update` and `yarn metarepo`.',
  'scripts/metarepo.mjs': 'Runs any command.',
  'scripts/setup-workspace.mjs': 'Installs the hooks and clones what is missing.',
  'scripts/update-workspace.mjs': 'Brings every clone up to date.',
  'scripts/yarn-plugin.cjs': 'Lets Yarn 2 and later run these scripts with no install.',
  [LAYOUT.runtime]: 'The bundled runtime. Generated.',
};

/** Whether a path is outside what git would commit. An index must be the same on every machine. */
export type IsUntracked = (file: string) => boolean;

class IndexWriter {
  private readonly context: SyncContext;
  private readonly isUntracked: IsUntracked;
  /** Descriptions that are Markdown already. */
  private readonly known: Map<string, string>;
  private readonly clones: Set<string>;
  /** What the registry puts in each folder, whether or not it is there on this machine. */
  private readonly registered: Map<string, string[]>;

  constructor(context: SyncContext, isUntracked: IsUntracked) {
    const { workspace, skills, extras } = context;
    const teams = teamFolders(workspace).filter(({ folder }) => folder !== '');
    this.context = context;
    this.isUntracked = isUntracked;
    this.clones = new Set(workspace.repos.map((repo) => repo.path));
    this.known = new Map([
      ...teams.map(
        ({ folder, description, repos }) =>
          [folder, markdownText(description, 300) || `${plural(repos.length, 'repo')}.`] as const,
      ),
      ...Object.entries({ ...DESCRIPTIONS, ...extras.descriptions }),
      ...skills.valid.map((skill) => [parentOf(skill.file), markdownText(skill.description, 200)] as const),
      ...workspace.repos.map((repo) => [repo.path, markdownText(repo.description, 300)] as const),
    ]);
    const folders = new Set(teams.flatMap(({ folder }) => [...ancestorsOf(folder), folder]));
    const outerFolder = (entry: string): string => ancestorsOf(entry).findLast((folder) => folders.has(folder)) ?? '';
    this.registered = groupBy([...folders, ...this.clones], outerFolder);
    for (const folder of folders) if (!this.registered.has(folder)) this.registered.set(folder, []);
  }

  /** Writes the indexes of `folder` and of what is below it. False when it has nothing to list. */
  write(folder: string): boolean {
    const { draft, owner, workspace } = this.context;
    const registered = new Set(this.registered.get(folder));
    const found = draft.list(folder).filter(({ name }) => !registered.has(joinPath(folder, name)));
    const lines = [
      ...[...registered].sort(compareText).map((entry) => this.folderLine(folder, entry)),
      ...found.map((entry) => this.entryLine(folder, entry)),
    ].filter((line) => line !== undefined);
    if (lines.length === 0 && !this.registered.has(folder)) return false;
    const title = folder ? `# ${markdownText(folder)}\n` : `# ${markdownText(workspace.config.name)}\n`;
    owner.block(joinPath(folder, README), 'index', `## Contents\n\n${lines.join('\n') || 'Nothing yet.'}`, title);
    return true;
  }

  private entryLine(folder: string, { name, isFolder }: Entry): string | undefined {
    const entry = joinPath(folder, name);
    if (name === README || (name.startsWith('.') && entry !== '.ai') || this.isUntracked(entry)) return undefined;
    if (isFolder) return this.folderLine(folder, entry);
    if (this.context.owner.next.mirrors.includes(entry)) return undefined;
    if (name === 'AGENTS.md') return this.line(folder, entry, entry, 'Instructions for agents at this level.');
    const isListed =
      name.endsWith('.md') || (this.known.has(entry) && folder !== '') || /^(configs|scripts|\.ai\/[^/]+)$/.test(folder);
    return isListed ? this.line(folder, entry, entry, this.known.get(entry) ?? this.summary(entry)) : undefined;
  }

  private folderLine(folder: string, entry: string): string | undefined {
    const { draft, owner } = this.context;
    if (this.clones.has(entry)) return this.line(folder, `${entry}/`, `${entry}/`, this.known.get(entry));
    if (draft.kind(entry) === 'link' || draft.exists(`${entry}/.git`)) return undefined;
    const readme = `${entry}/${README}`;
    const getsIndex = this.registered.has(entry) || /^(configs|scripts|\.ai(\/[^/]+)?|docs(\/.*)?)$/.test(entry);
    const wasOnlyOurs = !!owner.previous.blocks[readme];
    if (getsIndex && this.write(entry))
      return this.line(folder, `${entry}/`, readme, this.known.get(entry) ?? this.summary(readme));
    const page = [readme, `${entry}/SKILL.md`].find(
      (file) => draft.exists(file) && !this.isUntracked(file) && !(file === readme && wasOnlyOurs),
    );
    if (page) return this.line(folder, `${entry}/`, page, this.known.get(entry) ?? this.summary(page));
    const hasFiles = (): boolean => entry === LAYOUT.runtime || draft.filesBelow(entry).some((file) => !this.isUntracked(file));
    return !getsIndex && this.known.has(entry) && hasFiles()
      ? this.line(folder, `${entry}/`, `${entry}/`, this.known.get(entry))
      : undefined;
  }

  private line(folder: string, label: string, target: string, description = ''): string {
    const inFolder = (file: string): string => (folder ? file.slice(folder.length + 1) : file);
    return `- ${markdownLink(inFolder(label), inFolder(target))}${description ? `: ${description}` : ''}`;
  }

  private summary(file: string): string {
    if (!file.endsWith('.md')) return '';
    const read = (): string => {
      const text = this.context.draft.readText(file) ?? '';
      const description = text.startsWith('---') ? parseFrontmatter(text, file).fields?.description : undefined;
      const summary = typeof description === 'string' ? description : summaryOf(text);
      return nameOf(file) === README && summary === parentOf(file) ? '' : markdownText(summary, 200);
    };
    // A page that cannot be read is still worth a link.
    return unlessBroken(read) ?? '';
  }
}

export function writeIndexes(context: SyncContext, isUntracked: IsUntracked): void {
  new IndexWriter(context, isUntracked).write('');
}
