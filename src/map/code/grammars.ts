import type { Language } from './ir.js';

export type AstGrep = typeof import('@ast-grep/napi');

/** JavaScript is read as TSX, which also covers JSX and most of Flow. */
export const grammarOf = (file: string, language: Language): string =>
  language !== 'typescript' ? language : /\.([cm]?ts|vue|svelte)$/.test(file) ? 'TypeScript' : 'Tsx';
