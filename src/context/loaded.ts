// Works out what a tool loads at its start, from the files on disk and the tool's row in the table.
import { bridgeableDirs } from '../bridges/bridges.js';
import { readSummary } from '../bridges/record.js';
import type { Draft } from '../files/draft.js';
import { ancestorsOf, joinPath } from '../files/paths.js';
import { parseDescribed } from '../skills/read.js';
import { estimateTokens } from '../support/tokens.js';
import type { Tool } from '../tools/tool.js';
import type { Workspace } from '../workspace/workspace.js';

export interface LoadedLayer {
  layer: 'organisation' | 'team' | 'repo';
  path: string;
  bytes: number;
  tokens: number;
  /** It arrives through the repo's bridge. */
  bridged: boolean;
}

export interface LoadedSkill {
  name: string;
  path: string;
  /** Of its name and description. Its body loads only when it is used. */
  tokens: number;
}

export interface ContextWarning {
  code: 'near-limit' | 'over-limit' | 'layer-missing';
  message: string;
  hint: string;
}

export interface LoadedContext {
  tool: string;
  name: string;
  /** Whether this follows runs of the real client, rather than its vendor's docs. */
  measured: boolean;
  layers: LoadedLayer[];
  skills: LoadedSkill[];
  tokens: number;
  /** The bytes that count towards the tool's limit on instructions, if it has one. */
  limit?: { bytes: number; limitBytes: number };
  warnings: ContextWarning[];
}

const NEAR_LIMIT = 0.8;

const foldersDownTo = (folder: string): string[] => (folder ? ['', ...ancestorsOf(folder), folder] : ['']);
const isWithin = (folder: string, outer: string): boolean => `${folder}/`.startsWith(`${outer}/`);

function skillsIn(draft: Draft, folders: readonly string[], tool: Tool): LoadedSkill[] {
  const skills = new Map<string, LoadedSkill>();
  for (const place of folders.flatMap((folder) => (tool.skills ?? []).map((name) => joinPath(folder, name)))) {
    for (const { name } of draft.list(place).filter((entry) => entry.isFolder && !skills.has(entry.name))) {
      const path = `${place}/${name}/SKILL.md`;
      const skill = draft.attempt(path, () => parseDescribed(draft.readText(path) ?? '', path));
      if (skill) skills.set(name, { name, path, tokens: estimateTokens(`${name}: ${skill.description}`) });
    }
  }
  return [...skills.values()];
}

function limitWarning({ name }: Tool, layers: readonly LoadedLayer[], bytes: number, limitBytes: number): ContextWarning[] {
  if (bytes < limitBytes * NEAR_LIMIT) return [];
  const chain = `${layers.map(({ path }) => path).join(' + ')} ${layers.length > 1 ? 'come' : 'comes'} to ${bytes} bytes`;
  const hint = 'Move detail into docs/ or a skill, and link to it.';
  return bytes > limitBytes
    ? [{ code: 'over-limit', message: `${chain}. ${name} drops all past ${limitBytes}.`, hint }]
    : [{ code: 'near-limit', message: `${chain}, near the ${limitBytes} at which ${name} cuts them off.`, hint }];
}

/** The instruction files alone, which is much the cheaper part. `folder` is from the workspace root. */
export function loadedLayers(
  draft: Draft,
  workspace: Workspace,
  folder: string,
  tool: Tool,
): Pick<LoadedContext, 'layers' | 'limit' | 'warnings'> & { ownFolders: string[] } {
  const repo = workspace.repos.filter(({ path }) => isWithin(folder, path)).sort((a, b) => b.path.length - a.path.length)[0];
  const dirs = repo && bridgeableDirs(workspace.root, repo.path);
  const isBridged = !!dirs && !!readSummary(dirs)?.reaches.includes(tool.id);
  // A tool looks no higher than the top of the git repo it starts in. Only Claude's instructions are an exception.
  const ownFolders = foldersDownTo(folder).filter((step) => !repo || isWithin(step, repo.path));
  const layers: LoadedLayer[] = [];
  const missing: string[] = [];
  for (const step of foldersDownTo(folder)) {
    const files = [tool.instructions ?? 'AGENTS.md', 'AGENTS.md', 'CLAUDE.md'].map((name) => joinPath(step, name));
    const path = files.find((file) => draft.exists(file));
    if (!path) continue;
    const isNative = path === files[0] && (ownFolders.includes(step) || tool.bridge === 'claude');
    const text = draft.attempt(path, () => draft.readText(path)) ?? '';
    const layer = step === '' ? 'organisation' : repo && isWithin(step, repo.path) ? 'repo' : 'team';
    if (isNative || (isBridged && (layer !== 'repo' || step === repo?.path)))
      layers.push({ layer, path, bytes: Buffer.byteLength(text), tokens: estimateTokens(text), bridged: !isNative });
    else missing.push(path);
  }

  const counted = layers.filter(({ bridged, layer }) => !bridged || layer === 'repo');
  const bytes = counted.reduce((sum, layer) => sum + layer.bytes, 0);
  const limit = tool.instructionLimitBytes ? { bytes, limitBytes: tool.instructionLimitBytes } : undefined;
  const warnings = limit ? limitWarning(tool, counted, bytes, limit.limitBytes) : [];
  if (missing.length > 0) {
    const hint = 'Start it at the workspace root, or run `yarn metarepo doctor` to see what keeps the bridge from working.';
    warnings.push({ code: 'layer-missing', message: `${tool.name} does not load ${missing.join(', ')} here.`, hint });
  }
  return { layers, limit, warnings, ownFolders };
}

export function loadedContext(draft: Draft, workspace: Workspace, folder: string, tool: Tool): LoadedContext {
  const { ownFolders, ...instructions } = loadedLayers(draft, workspace, folder, tool);
  const skills = skillsIn(draft, ownFolders.toReversed(), tool);
  const tokens = [...instructions.layers, ...skills].reduce((sum, part) => sum + part.tokens, 0);
  return { tool: tool.id, name: tool.name, measured: !!tool.measured, tokens, skills, ...instructions };
}
