import { nameOf } from '../files/paths.js';

/** In `code` a bare word is a name. In `yaml` and `config` it is a value. `prose` may quote either. */
export type Syntax = 'code' | 'yaml' | 'config' | 'prose';

const SYNTAXES: [Syntax, RegExp][] = [
  ['yaml', /\.ya?ml$/],
  [
    'code',
    /\.([cm]?[jt]sx?|json[c5l]?|map|ipynb|pyi?|rb|erb|go|rs|java|kts?|scala|groovy|gradle|cs|fs|vb|swift|mm?|[ch](pp|xx)?|cc|php|p[lm]|lua|dart|exs?|erl|hs|clj|r|jl|zig|vue|svelte|astro|html?|s?css|less|tf|tfvars|hcl|toml|proto|graphql|sql|ps1|bicep|nix|ejs|hbs|cshtml)$|^(jenkins|gem|rake|vagrant)file$/,
  ],
  [
    'config',
    /\.(env|ini|cfg|cnf|conf|config|properties|(ba|z|k)?sh|fish|bat|cmd|mk|service|xml|plist|dockerfile)$|^\.env|^\.\w+rc$|^(docker|container|make|proc)file/,
  ],
];

function syntaxOf(file: string): Syntax {
  const name = nameOf(file)
    .toLowerCase()
    .replace(/(?<=.)\.(example|sample|template|tmpl|tpl|dist|j2|bak|in)$/, '');
  return SYNTAXES.find(([, pattern]) => pattern.test(name))?.[0] ?? 'prose';
}

/** What surrounds a place in its line. */
export interface Surroundings {
  lineStart: number;
  /** The quote that is open there, or ''. */
  quote: string;
  inComment: boolean;
  /** False far into a line of minified code, where a quote in a regular expression may have upset the pairing. */
  isSure: boolean;
}

const LONG_LINE = 300;

/** A text to scan. It knows enough about strings and comments to tell a value from code. */
export class Source {
  readonly text: string;
  readonly file: string;
  readonly syntax: Syntax;
  /** What `Marks` found, kept so that the text is read once. */
  markPlaces: number[][] | undefined;
  private offset = 0;
  private state: Surroundings = { lineStart: 0, quote: '', inComment: false, isSure: true };

  constructor(text: string, file = '') {
    this.text = text;
    this.file = file;
    this.syntax = syntaxOf(file);
  }

  /** Reads on from the last place asked about, so asking in order costs one pass however long the line. */
  around(target: number): Surroundings {
    const { text } = this;
    const floor = target < this.offset ? 0 : this.offset;
    let from = target;
    while (from > floor && text[from - 1] !== '\n' && text[from - 1] !== '\r') from--;
    const isFresh = from > floor || floor === 0;
    let { lineStart, quote, inComment } = isFresh ? { lineStart: from, quote: '', inComment: false } : this.state;
    for (let index = from; index < target; index++) {
      const character = text[index];
      const before = text[index - 1] ?? ' ';
      if (before === '\\' && isEscaped(text, index)) continue;
      if (quote) quote = character === quote ? '' : quote;
      else if (character === '"' || character === '`') quote = character;
      else if (character === "'") quote = /\w\w'[a-z]|I'/.test(text.slice(Math.max(0, index - 2), index + 2)) ? '' : character;
      else if (character === '#' || (character === '*' && text[index + 1] === ' '))
        inComment ||=
          character === '#' ? /\s/.test(before) : /^\s*(\/\*?)?$/.test(text.slice(Math.max(lineStart, index - 40), index));
      else if (character === '/' && before === '/') inComment ||= text[index - 2] !== ':';
    }
    this.offset = target;
    this.state = {
      lineStart,
      quote,
      inComment,
      isSure: target - lineStart < LONG_LINE || /\.(json\w?|map|ipynb)$/.test(this.file),
    };
    return this.state;
  }

  /** Whether a word at this place is text, and not a name in a program. */
  isText(offset: number): boolean {
    if (this.syntax !== 'code') return true;
    const { quote, inComment } = this.around(offset);
    return quote !== '' || inComment;
  }

  /** Up to `most` characters before `offset`. */
  before(offset: number, most: number): string {
    return this.text.slice(Math.max(0, offset - most), offset);
  }
}

export function isEscaped(text: string, offset: number): boolean {
  let slashes = 0;
  while (slashes < 16 && text[offset - 1 - slashes] === '\\') slashes++;
  return slashes % 2 === 1;
}
