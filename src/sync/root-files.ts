// The generated files at the root that are for git, search, editors and package managers.
import { ignorePattern } from '../files/ignore-pattern.js';
import { slugify } from '../support/words.js';
import { readAsset } from '../workspace/assets.js';
import { LAYOUT } from '../workspace/layout.js';
import type { SyncContext } from './context.js';

const IGNORED = [
  // A rule such as `backend/` or `*.mjs` must not take files out of the committed runtime.
  `!/${LAYOUT.runtime}/**`,
  `/${LAYOUT.local}/`,
  `/${LAYOUT.credentials}`,
  '/.claude/settings.local.json',
  'node_modules/',
  '.DS_Store',
];
const ATTRIBUTES = [
  '* text=auto',
  `/${LAYOUT.hooks}/* text eol=lf`,
  '/scripts/*.mjs text eol=lf',
  `/${LAYOUT.runtime}/** -text -diff linguist-generated`,
];
const SCHEMAS = ['configs/workspace-repos.schema.json', 'configs/workspace.schema.json'];

function writeIgnoreFiles({ workspace, tools, owner, extras }: SyncContext): void {
  const clones = workspace.repos.map((repo) => `!${ignorePattern(repo.path)}/`);
  const search = ['# Git excludes the clones. Search must not.', ...clones, `/${LAYOUT.runtime}/`];
  owner.block('.gitignore', 'workspace', IGNORED.join('\n'));
  owner.block('.gitattributes', 'workspace', ATTRIBUTES.join('\n'));
  owner.block('.ignore', 'workspace', search.join('\n'));
  for (const file of new Set(tools.flatMap((tool) => tool.ignoreFile ?? []))) {
    owner.block(file, 'workspace', [...search, ...extras.denyRead.map(ignorePattern)].join('\n'));
  }
}

function writeEditorFiles({ workspace: { config, repos }, owner }: SyncContext): void {
  for (const schema of SCHEMAS) owner.file(schema, readAsset(schema));
  owner.key('.vscode/settings.json', ['git.detectSubmodules'], false);
  const folders = [{ name: config.name, path: '.' }, ...repos.map(({ path }) => ({ name: path, path }))];
  owner.key(`${slugify(config.name) || 'workspace'}.code-workspace`, ['folders'], folders);
}

export function writeRootFiles(context: SyncContext): void {
  writeIgnoreFiles(context);
  writeEditorFiles(context);
}
