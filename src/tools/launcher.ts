import { LAYOUT } from '../workspace/layout.js';

// Tools start servers and hooks in whatever folder they were opened in, and tracked files may hold no
// absolute path, so this climbs to the workspace. It has no character that a shell acts on inside "".
const CLIMB = [
  "let p=require('path'),d=process.cwd()",
  `for(;;){if(require('fs').existsSync(p.join(d,'${LAYOUT.lock}'))||d==p.dirname(d))break;d=p.dirname(d)}`,
  "d=p.join(d,'scripts','metarepo.mjs')",
  'process.argv.splice(1,0,d)',
  "import(require('url').pathToFileURL(d))",
].join(';');

/** Runs `metarepo <args>` from any folder of a workspace. */
export function launcher(args: readonly string[]): { command: string; args: string[] } {
  return { command: 'node', args: ['-e', CLIMB, ...args] };
}

/** The same as one line for a shell. `args` are our own plain words. */
export function launcherLine(args: readonly string[]): string {
  return `node -e "${CLIMB}" ${args.join(' ')}`;
}
