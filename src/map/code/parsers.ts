import type { SgRoot } from '@ast-grep/napi';
import type { Progress } from '../../support/progress.js';
import { loadPackages, type PackageSet } from '../../workspace/on-demand.js';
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

type AstGrep = typeof import('@ast-grep/napi');

export interface Parsers {
  parse(file: string, language: Language, text: string): SgRoot;
  /** On another thread. */
  parseAsync(file: string, language: Language, text: string): Promise<SgRoot>;
}

/** JavaScript is read as TSX, which also covers JSX and most of Flow. */
const grammarOf = (file: string, language: Language): string =>
  language !== 'typescript' ? language : /\.([cm]?ts|vue|svelte)$/.test(file) ? 'TypeScript' : 'Tsx';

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
    parse: (file, language, text) => astGrep.parse(grammarOf(file, language), text),
    parseAsync: (file, language, text) => astGrep.parseAsync(grammarOf(file, language), text),
  };
  return loaded;
}
