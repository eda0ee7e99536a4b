import { ENTRY_ASSETS } from '../../../generators/workspace.js';
import { Draft } from '../../files/draft.js';
import { joinPath, nameOf, parentOf } from '../../files/paths.js';
import { isCheckout } from '../../git/git-dir.js';
import { listGitlinks, strayGitlinks } from '../../git/gitlinks.js';
import { type IgnoreRule, ignoreRules } from '../../git/ignored.js';
import { skillFile } from '../../skills/read.js';
import { groupBy, unique } from '../../support/collections.js';
import { shellWord, someOf } from '../../support/words.js';
import { ignoredAmong } from '../../sync/ignored-files.js';
import { excludeClonesNow, findOrphans } from '../../workspace/excludes.js';
import { applyToWorkspace } from '../../workspace/exclusive.js';
import { LAYOUT } from '../../workspace/layout.js';
import { readLock } from '../../workspace/lock-file.js';
import { isCloned, type Workspace } from '../../workspace/workspace.js';
import { type Finding, finding } from '../check.js';

const namesOnly = (clone: string, { source, pattern }: IgnoreRule): boolean =>
  joinPath(parentOf(source), pattern.replace(/^\/|\/$/g, '')) === clone;

/** Clones that a .gitignore hides, with the rule. */
async function hiddenClones({ root, repos }: Workspace): Promise<[string, IgnoreRule][]> {
  const rules = await ignoreRules(
    root,
    repos.map((repo) => `${repo.path}/`),
  );
  const isCommitted = ({ source }: IgnoreRule): boolean => nameOf(source) === '.gitignore' && !/^([/\\]|[a-z]:)/i.test(source);
  return [...rules].filter(([, rule]) => isCommitted(rule)).map(([folder, rule]) => [folder.slice(0, -1), rule]);
}

const writeExcludes = async (workspace: Workspace): Promise<unknown> => excludeClonesNow(workspace);

/** Moves the lines that name exactly one clone from .gitignore to the excludes. */
async function unhide(workspace: Workspace): Promise<void> {
  const draft = new Draft(workspace.root);
  const exact = (await hiddenClones(workspace)).filter(([clone, rule]) => namesOnly(clone, rule));
  for (const [file, hidden] of groupBy(exact, ([, rule]) => rule.source)) {
    const dropped = new Set(hidden.map(([, rule]) => rule.line));
    const lines = (draft.readText(file) ?? '').split('\n');
    draft.writeText(file, lines.filter((_, index) => !dropped.has(index + 1)).join('\n'));
  }
  await writeExcludes(workspace);
  applyToWorkspace(workspace.root, draft.plan().changes);
}

async function hiddenFindings(workspace: Workspace): Promise<Finding[]> {
  const byKind = groupBy(
    await hiddenClones(workspace),
    ([clone, rule]) => `${rule.source} ${namesOnly(clone, rule) || rule.line}`,
  );
  return [...byKind.values()].map((hidden) => {
    const [clone, rule] = hidden[0] as [string, IgnoreRule];
    const message = `${rule.source}:${rule.line} hides ${someOf(hidden.map(([folder]) => folder))} from agents' searches.`;
    const hint = 'Take clones out of .gitignore. `yarn setup` lists them in .git/info/exclude, which keeps them out of commits.';
    const fix = namesOnly(clone, rule) ? unhide : undefined;
    return finding('warning', 'hidden-from-search', message, hint, { path: rule.source, line: rule.line, fix });
  });
}

async function ignoredFindings(draft: Draft): Promise<Finding[]> {
  const { files, blocks, keys, items, mirrors } = readLock(draft).owned;
  const needed = [
    ...[LAYOUT.lock, LAYOUT.config, LAYOUT.registry, `${LAYOUT.hooks}/post-merge`, ...ENTRY_ASSETS],
    ...draft.filesBelow(LAYOUT.runtime),
    ...draft.list(LAYOUT.skills).flatMap(({ name, isFolder }) => (isFolder ? skillFile(name) : [])),
    ...Object.keys({ ...files, ...blocks, ...keys, ...items }),
    ...mirrors,
  ];
  const ignored = await ignoredAmong(
    draft.root,
    unique(needed).filter((file) => draft.exists(file)),
  );
  return ignored.map(({ code, message, hint, files }) => finding('warning', code, message, hint, { path: files[0] }));
}

export async function checkExcludes(workspace: Workspace): Promise<Finding[] | undefined> {
  const { root } = workspace;
  if (!isCheckout(root)) return undefined;
  const draft = new Draft(root);
  const cloned = workspace.repos.filter((repo) => isCloned(workspace, repo)).map((repo) => repo.path);
  const clones = [...cloned, ...findOrphans(draft, workspace)];
  const gitlinks = await listGitlinks(root);
  const findings = strayGitlinks(gitlinks, draft.readText('.gitmodules')).map((path) => {
    const hint = `Run \`git rm --cached -f ${shellWord(path)}\` and commit. The clone stays on disk.`;
    return finding('error', 'gitlink', `The workspace tracks the clone ${path} as a gitlink.`, hint, { path });
  });
  const ignored = await ignoreRules(root, clones);
  const exposed = clones.filter((clone) => !ignored.has(clone) && !gitlinks.includes(clone));
  if (exposed.length > 0) {
    const message = `.git/info/exclude does not list ${someOf(exposed)}, so \`git add\` at the root would take the clone in.`;
    const level = exposed.some((clone) => cloned.includes(clone)) ? 'error' : 'warning';
    findings.push(finding(level, 'not-excluded', message, 'Run `yarn setup`.', { fix: writeExcludes }));
  }
  // Before it is adopted, a meta-repo's teammates have nothing but .gitignore to keep clones out.
  return draft.exists(LAYOUT.lock)
    ? [...findings, ...(await hiddenFindings(workspace)), ...(await ignoredFindings(draft))]
    : findings;
}
