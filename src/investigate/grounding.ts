import { ancestorsOf } from '../files/paths.js';
import { cutToTokens, type Material, type Screen } from '../model/material.js';
import type { Model } from '../model/model.js';
import type { Prompt } from '../prompts/lists.js';
import type { FactKind } from '../prompts/prompt.js';
import { unique } from '../support/collections.js';
import { estimateTokens } from '../support/tokens.js';
import { compareText } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import { type Fact, type Facts, factLines, factsAtCommit } from './facts.js';
import { passagesOf, rankFiles, shareBudget } from './relevance.js';
import type { Snapshot } from './snapshot.js';

/** Parts of a call's tokens. Files get the rest. */
const SHARES = { facts: 0.2, context: 0.2, otherFiles: 0.04 };
/** For the system prompt and the elements around the material. */
const OVERHEAD_TOKENS = 450;
const LAYOUT_FOLDERS = 150;

export const contextTokens = (prompt: Prompt, { settings }: Model): number =>
  (settings.inputTokens * SHARES.context) / Math.max(1, prompt.context.length);

export function aboutRepo({ name, description, type }: Repo, screen: Screen): Material {
  const text = [description && `Description: ${description}`, type && `Type: ${type}`].filter(Boolean).join('\n');
  return { kind: 'repo', name, text: cutToTokens(screen.redact(text), 100) };
}

/** The shallowest folders. Without files, so that adding one changes nothing. */
function layoutOf({ files }: Snapshot): Fact[] {
  const folders = unique(files.flatMap(({ path }) => ancestorsOf(path)));
  const shallowest = folders
    .sort((a, b) => a.split('/').length - b.split('/').length || compareText(a, b))
    .slice(0, LAYOUT_FOLDERS);
  return shallowest.sort(compareText).map((folder) => ({ text: `${folder}/` }));
}

/** What each prompt is shown, by its name, leaving room for the earlier answers that it takes. */
export async function ground(
  repo: Repo,
  prompts: readonly Prompt[],
  mapped: Facts,
  snapshot: Snapshot,
  model: Model,
): Promise<Map<string, Material[]>> {
  const { screen, settings } = model;
  const facts: Facts = { ...(await factsAtCommit(mapped, snapshot)), layout: layoutOf(snapshot) };
  const factsOf = (kind: FactKind): Fact[] => facts[kind] ?? [];
  const listed = (kind: string, lines: string[], most: number): Material[] =>
    lines.length > 0 ? [{ kind, text: cutToTokens(screen.redact(lines.join('\n')), most) }] : [];
  const wordsByFile = await snapshot.findWords(unique(prompts.flatMap(({ keywords }) => keywords)));
  const about = aboutRepo(repo, screen);

  const plans = prompts.map((prompt) => {
    const kinds = prompt.facts.filter((kind) => factsOf(kind).length > 0);
    const each = (settings.inputTokens * SHARES.facts) / kinds.length;
    const opening = [about, ...kinds.flatMap((kind) => listed(kind, factLines(factsOf(kind)), each))];
    const reserved = settings.inputTokens * (SHARES.otherFiles + (prompt.context.length > 0 ? SHARES.context : 0));
    const used = [prompt.instructions, ...opening.map(({ text }) => text)].reduce(
      (sum, text) => sum + estimateTokens(text),
      OVERHEAD_TOKENS,
    );
    const ranked = rankFiles(
      prompt,
      snapshot.files,
      wordsByFile,
      new Set(kinds.flatMap(factsOf).flatMap(({ file }) => file ?? [])),
    );
    return { prompt, opening, ranked, shares: shareBudget(ranked, settings.inputTokens - reserved - used) };
  });

  const texts = await snapshot.read(unique(plans.flatMap(({ shares }) => [...shares.keys()])));
  return new Map(
    plans.map(({ prompt, opening, ranked, shares }) => {
      const files = [...shares].flatMap(([{ path }, share]): Material[] => {
        const text = texts.get(path);
        const most = share - Math.floor(path.length / 4) - 10;
        return text ? [{ kind: 'file', name: path, text: cutToTokens(passagesOf(text, prompt.keywords, most), most) }] : [];
      });
      if (ranked.length === 0)
        files.push({ kind: 'note', text: screen.redact('A search of the repo found no file on this subject.') });
      const others = ranked.filter((file) => !shares.has(file)).slice(0, 500);
      return [
        prompt.name,
        [
          ...opening,
          ...files,
          ...listed(
            'other-files',
            others.map(({ path }) => path),
            settings.inputTokens * SHARES.otherFiles,
          ),
        ],
      ];
    }),
  );
}
