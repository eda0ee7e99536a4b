// Secrets that come after their name as a list, in brackets, or on the lines below it.
import { isDistinctive } from './known-values.js';
import { matchAt, type Span } from './rule.js';
import type { Source } from './source.js';
import { isSecretValue, looksRandom, type Strength } from './values.js';

const FORMS: readonly { opening: RegExp; item: RegExp; isYaml?: boolean }[] = [
  // tokens = ["x", "y"], and KEY = ("x") over several lines.
  { opening: /["']?\]? ?(?:=>|[:=]) ?[[(]/y, item: /,?\s{0,80}(["'])([^\s"'\\]{1,4096})\1/dy },
  {
    opening: /: *(?=\r?\n)/y,
    item: /\r?\n(?: {0,80}- | {1,80})(["']?)([^\s"'\\[{&*!|>#][^\s"'\\]{0,4096})(?<![:,])\1(?=\r?\n|$)/dy,
    isYaml: true,
  },
];

const DOTTED_NAME = /^[a-z_]+(\.\w+){2,}$/;

/** A list after such a name is as often one of rules or of other names, so a plain word does not count. */
export function listedValues({ text, syntax }: Source, name: Span, strength: Strength): Span[] {
  const values: Span[] = [];
  const isOfPasswords = /pass(word|wd)s?$/i.test(text.slice(name.start, name.end));
  for (const { opening, item, isYaml } of FORMS) {
    if ((isYaml && syntax !== 'yaml') || !matchAt(opening, text, name.end)) continue;
    for (let found = matchAt(item, text, opening.lastIndex); found; found = item.exec(text)) {
      const [start = 0, end = 0] = found.indices?.[2] ?? [];
      const value = text.slice(start, end);
      const isSecret = isOfPasswords
        ? isDistinctive(value) && !/[:=]./.test(value) && isSecretValue(value, 'password')
        : looksRandom(value) && isSecretValue(value, strength);
      if (isSecret && !DOTTED_NAME.test(value)) values.push({ start, end });
    }
  }
  return values;
}
