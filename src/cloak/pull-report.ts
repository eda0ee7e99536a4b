import { isInside } from '../files/disk.js';
import type { Problem } from '../files/plan.js';
import { unique } from '../support/collections.js';
import { isWordEdge, keywordFinder, type Replacement, replacementFinder } from './keywords.js';
import type { CloakMap } from './map.js';

/** How often each was made, in the text of all pulled files. */
export function countReplacements({ replacements, files, secrets }: CloakMap): (Replacement & { count: number })[] {
  const finder = keywordFinder(replacements);
  const counts = new Map<Replacement | undefined, number>();
  const pairOf = (real: string): Replacement | undefined => replacements[finder.find(real)[0]?.pair ?? -1];
  for (const { base } of files) {
    for (const { start, end, real } of base?.swaps ?? []) {
      const pair = secrets[base?.text.slice(start, end) ?? ''] === undefined ? pairOf(real) : undefined;
      counts.set(pair, (counts.get(pair) ?? 0) + 1);
    }
  }
  return replacements.map((pair) => ({ ...pair, count: counts.get(pair) ?? 0 }));
}

/** The replacements that the real code uses as words of its own. */
function usedAlready({ replacements, files }: CloakMap): string[] {
  const finder = replacementFinder(replacements);
  const pairs = files.flatMap(({ base }) => {
    const hits = base ? finder.find(base.text, base.swaps) : [];
    return unique(
      hits.filter(({ start, end }) => base && isWordEdge(base.text, start) && isWordEdge(base.text, end)).map(({ pair }) => pair),
    );
  });
  return replacements.filter((_, index) => pairs.includes(index)).map(({ replacement }) => `"${replacement}"`);
}

export function warningsAbout(map: CloakMap, dest: string): Problem[] {
  const { source, replacements } = map;
  const used = usedAlready(map).join(', ');
  const warning = (code: string, message: string, hint: string): Problem => ({
    level: 'warning',
    path: dest,
    code,
    message,
    hint,
  });
  return [
    used !== '' &&
      warning(
        'replacement-in-use',
        `The real code already uses ${used}, so two names may look alike when cloaked.`,
        'Untouched text still comes back exactly. In new text it is a guess, which a word of its own would avoid.',
      ),
    keywordFinder(replacements).find(dest).length > 0 &&
      warning('keyword-in-dest', `The path ${dest} holds a keyword.`, 'An agent that works there sees it. Move the folder.'),
    isInside(source, dest) &&
      warning(
        'dest-in-source',
        `${dest} lies inside the real code.`,
        'An agent that works there can read the folder above. Move it.',
      ),
  ].filter((problem) => problem !== false);
}
