import type { SgRoot } from '@ast-grep/napi';
import type { Progress } from '../../support/progress.js';
import { loadPackages, type PackageSet } from '../../workspace/on-demand.js';
import { type AstGrep, grammarOf } from './grammars.js';
import type { Language } from './ir.js';

export const PARSERS: PackageSet = {
  purpose: 'the code parsers',
  versions: {
    '@ast-grep/napi': '0.51.2',
    '@ast-grep/lang-go': '0.0.6',
    '@ast-grep/lang-java': '0.0.7',
    '@ast-grep/lang-python': '0.0.6',
  },
};

export interface Parsers {
  /** The path of the native parser, for another thread to load. */
  library: string;
  parse(file: string, language: Language, text: string): SgRoot;
  /** On another thread. */
  parseAsync(file: string, language: Language, text: string): Promise<SgRoot>;
}

let loaded: Parsers | undefined;

/** Installs the native parsers if this is their first use. */
export async function loadParsers(root: string, progress?: Progress): Promise<Parsers> {
  if (loaded) return loaded;
  const require = await loadPackages(root, PARSERS, progress);
  const astGrep = require('@ast-grep/napi') as AstGrep;
  // Languages can be registered only once in a process.
  if (!loaded)
    astGrep.registerDynamicLanguage(
      Object.fromEntries(['go', 'java', 'python'].map((name) => [name, require(`@ast-grep/lang-${name}`)])),
    );
  loaded ??= {
    library: require.resolve('@ast-grep/napi'),
    parse: (file, language, text) => astGrep.parse(grammarOf(file, language), text),
    parseAsync: (file, language, text) => astGrep.parseAsync(grammarOf(file, language), text),
  };
  return loaded;
}
