// The opt-in for tools and people that get a repo alone, such as a cloud agent: a block in its own, tracked AGENTS.md.
import { removeBlock, writeBlock } from '../files/blocks.js';
import type { Draft } from '../files/draft.js';
import { markdownCode, markdownText } from '../files/markdown.js';
import { ancestorsOf, upToRoot } from '../files/paths.js';
import type { PlanResult } from '../files/plan.js';
import { gitAnswer } from '../git/run.js';
import { parseRemote, urlProblem } from '../git/url.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import type { Repo } from '../workspace/registry.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { isCloned, type Workspace } from '../workspace/workspace.js';

export interface PointerOptions extends ChangeOptions, SelectionFlags {}

const BLOCK = 'workspace';

function pointerText({ config }: Workspace, repo: Repo, url: string | undefined): string {
  const layers = ['', ...ancestorsOf(repo.path).map((folder) => `${folder}/`)].map((folder) =>
    markdownCode(`${upToRoot(repo.path)}${folder}AGENTS.md`),
  );
  const address = url && !urlProblem(url) && parseRemote(url).scheme !== 'file' ? ` (${markdownCode(url)})` : '';
  return [
    `This repo belongs to the workspace ${markdownText(config.name)}${address}, where it is cloned to ${markdownCode(repo.path)}.`,
    `If they exist and you have not been given them, read ${layers.join(' and ')}: they hold the organisation's and the team's instructions.`,
  ].join('\n');
}

/** A repo that has only a CLAUDE.md keeps to it: a new AGENTS.md would hide that file from other tools. */
function instructionFile(draft: Draft, repo: Repo): string {
  const files = ['AGENTS.md', 'CLAUDE.md'].map((name) => `${repo.path}/${name}`);
  return files.find((file) => draft.kind(file) === 'file') ?? `${repo.path}/AGENTS.md`;
}

async function editPointers(
  options: PointerOptions,
  edit: (text: string, file: string, pointer: string) => string,
): Promise<PlanResult> {
  const result = await changeWorkspace(options, async (draft, workspace) => {
    const url = await gitAnswer(workspace.root, ['config', 'remote.origin.url']);
    for (const repo of selectRepos(workspace, options).repos.filter((known) => isCloned(workspace, known))) {
      const file = instructionFile(draft, repo);
      draft.attempt(file, () => {
        const text = draft.readText(file) ?? '';
        const edited = edit(text, file, pointerText(workspace, repo, url));
        if (edited !== text) return edited.trim() ? draft.writeText(file, edited) : draft.delete(file);
      });
    }
  });
  // A bridge follows which instruction files its repo has on disk.
  if (!options.dryRun) await changeWorkspace(options, () => {});
  return result;
}

/** Writes or refreshes the block in each selected clone. Committing it is left to the user. */
export function addPointers(options: PointerOptions = {}): Promise<PlanResult> {
  return editPointers(options, (text, file, pointer) => writeBlock(text, file, BLOCK, pointer));
}

export function removePointers(options: PointerOptions = {}): Promise<PlanResult> {
  return editPointers(options, (text, file) => removeBlock(text, file, BLOCK));
}
