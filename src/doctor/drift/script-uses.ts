import path from 'node:path';

/** Something that a command line needs to exist. */
export interface ScriptUse {
  /** `file` is a path. The others are a name in that manifest. */
  kind: 'package.json' | 'composer.json' | 'Makefile' | 'file';
  name: string;
  /** Where a `cd` earlier on the line went. */
  folder?: string;
  /** `yarn x` may also run a package's binary. */
  maybeBinary?: boolean;
}

const NAME = '(\\w[\\w:.-]*)(?:\\s|$)';
const FILE = '((?:\\.{1,2}/)*[\\w.-]+(?:/[\\w.-]+)*)(?:\\s|$)';
const BUILT_IN =
  /^(add|audit|bin|cache|config|create|dedupe|dlx|env|exec|explain|fetch|global|help|i|import|info|init|install|link|list|login|ls|node|npm|outdated|pack|patch|plugin|prune|publish|rebuild|remove|rm|run|set|store|unlink|up|upgrade|upgrade-interactive|version|why|workspaces?)$/;
/** With these, the script is looked for somewhere that we cannot follow. */
const ELSEWHERE = /\s(--(filter|prefix|cwd|dir|directory|workspaces?|if-present|file)|-[CFfrw])(=|\s|$)/;

const PATTERNS: [ScriptUse['kind'], RegExp, maybeBinary?: boolean][] = [
  ['package.json', new RegExp(`^(?:npm|pnpm) run(?:-script)? (?:-s |--silent )?${NAME}`)],
  ['package.json', /^npm (test)(?:\s|$)/],
  ['package.json', new RegExp(`^(?:yarn|pnpm|bun(?= run))(?: run)? ${NAME}`), true],
  ['composer.json', new RegExp(`^composer run(?:-script)? ${NAME}`)],
  ['Makefile', /^make (\w[\w.-]*)(?:\s+\w+=\S*)*$/],
  ['file', new RegExp(`^(?:node|sh|bash|python3?|tsx|ruby) (?=\\S+\\.\\w+(?:\\s|$))${FILE}`)],
  ['file', new RegExp(`^(?=\\./|(?:scripts?|bin|tools)/)${FILE}`)],
];

/** The scripts and files that a command line runs. */
export function scriptUses(commandLine: string): ScriptUse[] {
  let folder: string | undefined;
  return commandLine
    .replace(/(^|\s)#.*|"[^"]*"|'[^']*'/g, ' ')
    .split(/&&|\|\|?|;/)
    .flatMap((written): ScriptUse[] => {
      const command = written.trim().replace(/^(\w+=\S*\s+)+/, '');
      const moved = /^cd(?:\s+(\S*))?$/.exec(command);
      if (moved) folder = path.posix.join(folder ?? '', moved[1] || '~');
      if (ELSEWHERE.test(command)) return [];
      for (const [kind, pattern, maybeBinary] of PATTERNS) {
        const name = pattern.exec(command)?.[1];
        if (name) return maybeBinary && BUILT_IN.test(name) ? [] : [{ kind, name, folder, maybeBinary }];
      }
      return [];
    });
}
