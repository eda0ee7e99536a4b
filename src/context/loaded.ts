// Works out what a tool loads at its start, from the files on disk and the tool's row in the table.
import { bridgeableDirs } from '../bridges/bridges.js';
import { NOTICE } from '../bridges/outer-context.js';
import { readHoldings, readSummary } from '../bridges/record.js';
import type { Draft } from '../files/draft.js';
import { ancestorsOf, isWithin, joinPath } from '../files/paths.js';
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
/** Codex reads this in place of a folder's AGENTS.md. */
const OVERRIDE = 'AGENTS.override.md';
/** What a tool reads in a folder beside its usual file. */
const ALSO_READ: Record<string, string[]> = {
  claude: ['.claude/CLAUDE.md', 'CLAUDE.local.md'],
  gemini: ['GEMINI.md'],
  copilot: ['CLAUDE.md', 'GEMINI.md', '.github/copilot-instructions.md'],
};

const foldersDownTo = (folder: string): string[] => (folder ? ['', ...ancestorsOf(folder), folder] : ['']);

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

/** The record outlives a `git clean`, so it is not enough. */
function hasBridge(draft: Draft, clone: string, tool: Tool): boolean {
  const dirs = bridgeableDirs(draft.root, clone);
  if (!dirs || !readSummary(dirs)?.reaches.includes(tool.id)) return false;
  const { owned, made } = readHoldings(dirs);
  return [...made, ...Object.keys(owned.files)].some((file) => draft.exists(`${clone}/${file}`));
}

/** The instruction files alone, which is much the cheaper part. `folder` is from the workspace root. */
export function loadedLayers(
  draft: Draft,
  workspace: Workspace,
  folder: string,
  tool: Tool,
): Pick<LoadedContext, 'layers' | 'limit' | 'warnings'> & { ownFolders: string[] } {
  const repo = workspace.repos.filter(({ path }) => isWithin(folder, path)).sort((a, b) => b.path.length - a.path.length)[0];
  const isBridged = !!repo && hasBridge(draft, repo.path, tool);
  // A tool looks no higher than the top of the git repo it starts in. Only Claude's instructions are an exception.
  const ownFolders = foldersDownTo(folder).filter((step) => !repo || isWithin(step, repo.path));
  const textOf = (file: string): string => draft.attempt(file, () => draft.readText(file)) ?? '';
  const isGenerated = (file: string): boolean => textOf(file).startsWith(NOTICE);
  // Gemini reads AGENTS.md only where its settings say so.
  const knowsUsualFile =
    tool.bridge !== 'gemini' || !repo || isBridged || textOf(`${repo.path}/.gemini/settings.json`).includes('AGENTS.md');
  const layers: LoadedLayer[] = [];
  const missing: string[] = [];
  for (const step of foldersDownTo(folder)) {
    const isSeen = ownFolders.includes(step) || tool.bridge === 'claude';
    const layer = step === '' ? 'organisation' : repo && isWithin(step, repo.path) ? 'repo' : 'team';
    const present = (...names: string[]): string[] =>
      names.map((name) => joinPath(step, name)).filter((file) => draft.exists(file) && !isGenerated(file));
    const usual = tool.instructions ?? 'AGENTS.md';
    const native = [
      ...present(...(tool.bridge === 'codex' ? [OVERRIDE] : []), ...(knowsUsualFile ? [usual] : [])).slice(0, 1),
      ...present(...(ALSO_READ[tool.id] ?? [])),
    ].filter(() => isSeen);
    const [main] = present(usual, 'AGENTS.md', 'CLAUDE.md', '.claude/CLAUDE.md');
    const needsBridge = main && !native.includes(main) && !native.includes(joinPath(step, OVERRIDE));
    // The other tools are only told where that file is.
    const isLoadable = !main?.endsWith('.claude/CLAUDE.md') || tool.bridge === 'gemini' || tool.bridge === 'opencode';
    const comes = isBridged && isLoadable && (layer !== 'repo' || step === repo?.path);
    if (needsBridge && !comes) missing.push(main);
    const files = [...(needsBridge && comes ? [main] : []), ...native];
    for (const path of files.filter((file, index) => files.findIndex((other) => textOf(other) === textOf(file)) === index)) {
      const text = textOf(path);
      layers.push({ layer, path, bytes: Buffer.byteLength(text), tokens: estimateTokens(text), bridged: !native.includes(path) });
    }
  }

  // Outer layers count only where they come in an override file, and not in the tool's settings.
  const isOverridden = !!repo && tool.bridge === 'codex' && isGenerated(`${repo.path}/${OVERRIDE}`);
  const counted = layers.filter(({ bridged, layer }) => !bridged || layer === 'repo' || isOverridden);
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
