// Tells an agent which tree it is in. The layers are tracked, so the note goes in untracked files that each tool also loads.

import { formatFrontmatter } from '../files/frontmatter.js';
import { ignorePattern } from '../files/ignore-pattern.js';
import { formatJson } from '../files/json.js';
import { markdownCode } from '../files/markdown.js';
import { hashOf } from '../files/text.js';
import { excludeBlock } from '../git/exclude.js';
import type { SyncContext } from '../sync/context.js';
import type { Tool } from '../tools/tool.js';
import { LocalState } from '../workspace/local-state.js';
import { currentTree, type TreeRecord } from '../workspace/tree-record.js';

const NOTE = 'TREE.md';
const LISTED_REPOS = 40;

/** The hash of each file that holds the note, to tell it from one that someone wrote or edited. */
export const noteState: LocalState<{ files: Record<string, string> }> = new LocalState('tree-note', { files: {} });

function noteText({ name, branch, members }: TreeRecord): string {
  const repos = members.flatMap(({ path }) => (path ? `- ${markdownCode(`${path}/`)}` : []));
  const more = repos.length > LISTED_REPOS ? [`- and ${repos.length - LISTED_REPOS} more: see \`yarn metarepo list\``] : [];
  return [
    `# This is the tree ${markdownCode(name)}`,
    '',
    `It is an isolated copy of the workspace. Its root and these repos are git worktrees on the branch ${markdownCode(branch)}:`,
    '',
    ...repos.slice(0, LISTED_REPOS),
    ...more,
    '',
    'Work and commit here, on that branch. `yarn metarepo` commands act on this tree.',
    `Other repos are not here: \`yarn metarepo tree add ${name} <repo>\` brings one in. \`yarn metarepo tree save\` pushes the branch.`,
    '',
  ].join('\n');
}

function filesFor(
  { bridge }: Tool,
  note: string,
  { draft, tools }: SyncContext,
  isFree: (file: string) => boolean,
): Record<string, string> {
  if (bridge === 'claude') return { [isFree('CLAUDE.local.md') ? 'CLAUDE.local.md' : '.claude/rules/metarepo-tree.md']: note };
  // Codex reads one file in each folder, and this one in place of AGENTS.md.
  if (bridge === 'codex') return { 'AGENTS.override.md': `${note}\n${draft.readText('AGENTS.md') ?? ''}` };
  if (bridge === 'gemini') return { 'GEMINI.md': note };
  if (bridge === 'opencode')
    return { '.opencode/opencode.json': formatJson({ $schema: 'https://opencode.ai/config.json', instructions: [NOTE] }) };
  // Copilot also reads Gemini's file.
  const readsOthers = bridge?.file.startsWith('.github/') && tools.some(({ id }) => id === 'gemini');
  if (!bridge || readsOthers) return {};
  return { [bridge.file]: bridge.frontmatter ? formatFrontmatter(bridge.frontmatter, note) : note };
}

/** Part of every sync. It does nothing outside a tree. */
export function writeTreeNote(context: SyncContext): void {
  const { draft, tools } = context;
  const tree = currentTree(draft.root);
  if (!tree) return;
  const note = noteText(tree);
  const before = noteState.read(draft.root).files;
  const isOurs = (file: string): boolean => {
    const bytes = draft.readBytes(file);
    return !bytes || hashOf(bytes) === before[file];
  };
  const wanted: Record<string, string> = Object.assign(
    { [NOTE]: note },
    ...tools.map((tool) => filesFor(tool, note, context, isOurs)),
  );
  for (const file of Object.keys(before)) if (!wanted[file] && isOurs(file)) draft.delete(file, { local: true });
  const written = Object.entries(wanted).filter(
    ([file, text]) => isOurs(file) && draft.writeBytes(file, Buffer.from(text), { local: true }),
  );
  const files = Object.fromEntries(written.map(([file, text]) => [file, hashOf(text)]));
  noteState.writeTo(draft, { files });
  excludeBlock(draft, '', 'tree')?.write(Object.keys(files).map(ignorePattern));
}
