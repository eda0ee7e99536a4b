// How each tool, started inside a repo, comes to load the outer layers. Each recipe returns whether it could be done.
import { formatFrontmatter } from '../files/frontmatter.js';
import { writeAgentHooks } from '../sync/tool-files.js';
import type { RuleFile, Tool } from '../tools/tool.js';
import { copyOfLayers, introduction, NOTICE, type OuterContext } from './outer-context.js';
import type { Site } from './site.js';

type Recipe = (site: Site, outer: OuterContext) => boolean;

export const CLAUDE_SETTINGS = '.claude/settings.local.json';
const CODEX_CONFIG = '.codex/config.toml';
const GEMINI_SETTINGS = '.gemini/settings.json';
const LAYERS_SKILL = {
  name: 'workspace-instructions',
  description: "The organisation's and the team's instructions for this repo. Activate it first, before any task.",
};
const GEMINI_SKILL = `.gemini/skills/${LAYERS_SKILL.name}/SKILL.md`;
const OPENCODE_CONFIGS = ['.opencode/opencode.json', '.opencode/opencode.jsonc'];
const REPO_NOTE = '.agents/workspace.md';

/** The one instruction file of a repo that has only one. */
function onlyFile(site: Site): 'AGENTS.md' | 'CLAUDE.md' | undefined {
  const [agents, claude] = [site.has('AGENTS.md'), site.has('CLAUDE.md')];
  return agents === claude ? undefined : agents ? 'AGENTS.md' : 'CLAUDE.md';
}

/** Claude's other place for a repo's instructions, when the repo has them nowhere else. */
function tuckedAway(site: Site): string[] {
  return !site.has('AGENTS.md') && !site.has('CLAUDE.md') && site.has('.claude/CLAUDE.md') ? ['.claude/CLAUDE.md'] : [];
}

const pointerTo = (own?: string): string => (own ? `\n---\n\nThis repo's own instructions are in its ${own}.\n` : '');

/** For tools that load the layers where they are: a file with what those leave out, if anything. */
function repoNote(site: Site, outer: OuterContext): string[] {
  return outer.facts.length > 0 && site.file(REPO_NOTE, `${NOTICE}\n\n${introduction(outer)}\n`) ? [REPO_NOTE] : [];
}

/** Claude loads the outer layers by itself, but then overlooks a repo's AGENTS.md, and may not read outside the repo. */
const claude: Recipe = (site, outer) => {
  if (site.opens(CLAUDE_SETTINGS, true)) {
    site.item(CLAUDE_SETTINGS, ['permissions', 'additionalDirectories'], outer.toRoot.slice(0, -1));
    for (const file of outer.denyRead) site.item(CLAUDE_SETTINGS, ['permissions', 'deny'], `Read(//**/${file})`);
    writeAgentHooks(site, CLAUDE_SETTINGS, outer.hooks);
  }
  const imports = [...(onlyFile(site) === 'AGENTS.md' ? ['AGENTS.md'] : []), ...repoNote(site, outer)];
  const importing = (up: string): string => `${NOTICE}\n\n${imports.map((file) => `@${up}${file}\n`).join('')}`;
  return imports.length === 0 || site.file('CLAUDE.local.md', importing('')) || site.file('.claude/CLAUDE.md', importing('../'));
};

const codex: Recipe = (site, outer) => {
  const [only, tucked] = [onlyFile(site), tuckedAway(site)[0]];
  if (site.opens(CODEX_CONFIG)) {
    site.key(CODEX_CONFIG, ['developer_instructions'], copyOfLayers(outer) + pointerTo(tucked));
    if (only === 'CLAUDE.md') site.key(CODEX_CONFIG, ['project_doc_fallback_filenames'], [only]);
    return true;
  }
  // This file replaces the repo's own, so it holds that too.
  site.isVolatile = true;
  const own = only ?? tucked ?? 'AGENTS.md';
  const ownText = site.draft.attempt(own, () => site.draft.readText(own));
  return site.file('AGENTS.override.md', `${NOTICE}\n\n${copyOfLayers(outer)}${ownText ? `\n---\n\n${ownText}` : ''}`);
};

const gemini: Recipe = (site, outer) => {
  // Every outer layer has both names, so the repo's choice will do for all.
  const own = onlyFile(site) ?? 'AGENTS.md';
  if (!site.opens(GEMINI_SETTINGS)) {
    const [imported] = site.has(own) ? [own] : tuckedAway(site);
    if (site.file('GEMINI.md', `${NOTICE}\n\n${copyOfLayers(outer)}${imported ? `\n@./${imported}\n` : ''}`)) return true;
    // Gemini loads no other file unasked. A skill is offered in every session, though the model must choose to open it.
    site.skill(GEMINI_SKILL, formatFrontmatter(LAYERS_SKILL, `${NOTICE}\n\n${copyOfLayers(outer)}${pointerTo(imported)}`));
    return false;
  }
  site.key(GEMINI_SETTINGS, ['context', 'fileName'], [own, 'GEMINI.md', ...tuckedAway(site), ...repoNote(site, outer)]);
  site.key(GEMINI_SETTINGS, ['context', 'memoryBoundaryMarkers'], ['.metarepo']);
  site.key(GEMINI_SETTINGS, ['context', 'includeDirectories'], [outer.toRoot.slice(0, -1)]);
  return true;
};

const opencode: Recipe = (site, outer) => {
  const config = opencodeConfig(site);
  if (!config) return false;
  site.key(
    config,
    ['instructions'],
    [...outer.layers.map(({ file }) => outer.toRoot + file), ...tuckedAway(site), ...repoNote(site, outer)],
  );
  site.key(config, ['permission', 'external_directory', `${outer.root.replaceAll('\\', '/')}/*`], 'allow');
  for (const file of outer.denyRead) site.key(config, ['permission', 'read', `*${file}`], 'deny');
  // It writes this on seeing the folder, and adds "$schema" to a file that has none.
  site.alsoExcluded.add('/.opencode/.gitignore');
  site.key(config, ['$schema'], 'https://opencode.ai/config.json');
  return true;
};

/** Not the usual opencode.json at the top, which a repo may want for itself. */
export const opencodeConfig = (site: Site): string | undefined => OPENCODE_CONFIGS.find((file) => site.opens(file));

function ruleFile(site: Site, outer: OuterContext, { file, frontmatter }: RuleFile): boolean {
  const [own] = onlyFile(site) === 'CLAUDE.md' ? ['CLAUDE.md'] : tuckedAway(site);
  const body = `${NOTICE}\n\n${copyOfLayers(outer)}${pointerTo(own)}`;
  return site.file(file, frontmatter ? formatFrontmatter(frontmatter, body) : body);
}

const RECIPES = { claude, codex, gemini, opencode };

/** The names at the top of a repo under which the recipes write. */
export const RECIPE_ENTRIES: readonly string[] = [
  ...['.claude', '.codex', '.gemini', '.opencode', '.agents'],
  ...['CLAUDE.local.md', 'AGENTS.override.md', 'GEMINI.md'],
];

export function deliverLayers(site: Site, outer: OuterContext, { bridge }: Tool): boolean {
  return typeof bridge === 'string' ? RECIPES[bridge](site, outer) : !!bridge && ruleFile(site, outer, bridge);
}
