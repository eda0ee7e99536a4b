import path from 'node:path';
import { Draft } from '../../files/draft.js';
import { jsonLineOf, type KeyPath } from '../../files/json.js';
import { gitAnswer } from '../../git/run.js';
import { LAYOUT } from '../../workspace/layout.js';
import type { Repo } from '../../workspace/registry.js';
import type { Workspace } from '../../workspace/workspace.js';
import { type Finding, finding } from '../check.js';
import { ignoredBySettings } from '../settings.js';
import { Places, resolveIn } from './places.js';
import { scriptUses } from './script-uses.js';
import { confirm, type Suspect, unseen } from './suspect.js';

interface Claim {
  code: string;
  keyPath: KeyPath;
  says: string;
  target?: string;
}

async function missingVersionFiles(places: Places, repo: Repo): Promise<Claim[]> {
  const claims: Claim[] = [];
  for (const [index, file] of (repo.versionFiles ?? []).entries()) {
    const target = resolveIn(repo.path, file);
    const isThere = file.includes('*')
      ? await gitAnswer(path.join(places.root, repo.path), ['ls-files', '--', `:(glob)${file}`])
      : target !== undefined && places.has(target);
    if (!isThere)
      claims.push({
        code: 'missing-version-file',
        keyPath: ['versionFiles', index],
        says: `has no version file ${file}`,
        target,
      });
  }
  return claims;
}

function missingScripts(places: Places, repo: Repo): Claim[] {
  return Object.entries(repo.commands ?? {}).flatMap(([task, commandLine]) =>
    scriptUses(commandLine).flatMap((use): Claim[] => {
      const folder = /[~$]/.test(use.folder ?? '') ? undefined : resolveIn(repo.path, use.folder ?? '');
      if (folder === undefined || places.isUnseen(folder) || places.canRun(folder, use)) return [];
      const what = use.kind === 'file' ? use.name : `"${use.name}" in its ${use.kind}`;
      const target = use.kind === 'file' ? resolveIn(folder, use.name) : undefined;
      return [
        { code: 'missing-script', keyPath: ['commands', task], says: `has no ${what}, which its ${task} command runs`, target },
      ];
    }),
  );
}

/** The version files and commands that the registry gives for each repo. */
export async function checkRegistryClaims(workspace: Workspace): Promise<Finding[]> {
  const places = new Places(workspace);
  const text = new Draft(workspace.root).readText(LAYOUT.registry) ?? '';
  const suspects: Suspect[] = [];
  for (const group of workspace.groups) {
    for (const [index, repo] of group.repos.entries()) {
      if (!places.cloned.has(repo)) {
        if (repo.versionFiles?.length || repo.commands) suspects.push(unseen(`${repo.path} in the registry`));
        continue;
      }
      for (const { code, keyPath, says, target } of [
        ...(await missingVersionFiles(places, repo)),
        ...missingScripts(places, repo),
      ]) {
        const line = jsonLineOf(text, [group.name, index, ...keyPath]);
        const redetect = keyPath[0] === 'commands' ? `, or run \`yarn metarepo add stack --repo ${repo.path} --force\`` : '';
        const hint = `Correct "${keyPath[0]}" there${redetect}.`;
        suspects.push({
          ...finding('error', code, `${LAYOUT.registry}:${line}: ${repo.path} ${says}.`, hint, { path: LAYOUT.registry, line }),
          target,
        });
      }
    }
  }
  return confirm(suspects, places, ignoredBySettings(workspace));
}
