// The entry points. This module loads before everything, so it imports as little as it can.
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

// Importing node:fs would also load its promises and streams.
const { existsSync, readFileSync, realpathSync } = createRequire(import.meta.url)('node:fs') as typeof import('node:fs');

const isBelow = (folder: string, target: string): boolean => (target + path.sep).startsWith(folder + path.sep);

function asksForHelp(argv: string[]): boolean {
  const [first, ...others] = argv.filter((word) => word !== '--json');
  return first === undefined || (others.length === 0 && ['--help', '-h', 'help'].includes(first));
}

async function run(argv: string[], where: { cwd: string; root?: string }, helpFile?: string): Promise<void> {
  const [first, isHelp] = [argv.find((word) => word !== '--json'), asksForHelp(argv)];
  if (isHelp || first === '--version' || first === '-v') {
    const [field, text] = isHelp
      ? ['help', readFileSync(helpFile ?? new URL('help.txt', import.meta.url), 'utf8')]
      : ['version', PACKAGE_VERSION];
    process.stdout.write(`${argv.includes('--json') ? JSON.stringify({ ok: true, [field]: text }) : text.trimEnd()}\n`);
    return;
  }
  const { dispatch } = await import('./dispatch.js');
  process.exitCode = await dispatch(argv[0] === 'help' ? [...argv.slice(1), '--help'] : argv, where);
}

/** Yarn 1 drops a `--` and the flags before it, which would turn a selection into every repo. It says what was typed. */
function asTyped(argv: string[]): string[] {
  const { npm_config_argv: said, npm_config_user_agent: agent, npm_lifecycle_event: script } = process.env;
  if (!said || !agent?.startsWith('yarn/1.') || script !== 'metarepo') return argv;
  // What we start must not take these words for its own.
  delete process.env.npm_config_argv;
  const { original = [] } = JSON.parse(said) as { original?: string[] };
  const typed = original.slice(original.indexOf(script) + 1);
  const dashes = typed.indexOf('--');
  const isOurs = original.includes(script) && argv.join('\0').endsWith(typed.slice(dashes + 1).join('\0'));
  return isOurs && dashes > 0 ? typed : argv;
}

/** For a workspace's own scripts. `scriptUrl` is a file in its scripts/ folder. */
export function runInWorkspace(scriptUrl: string, argv: string[]): Promise<void> {
  const root = path.resolve(fileURLToPath(scriptUrl), '../..');
  // Package managers move to the root before they run a script, and say where the user was.
  const typedIn = process.cwd() === root ? process.env.INIT_CWD : undefined;
  const cwd = typedIn && isBelow(root, typedIn) ? typedIn : process.cwd();
  delete process.env.INIT_CWD;
  return run(asTyped(argv), isBelow(root, cwd) ? { cwd } : { cwd, root });
}

function workspaceRuntime(): string | undefined {
  for (let folder = process.cwd(); folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (existsSync(path.join(folder, '.metarepo/lock.json'))) return path.join(folder, 'scripts/runtime/cli.mjs');
  }
  return undefined;
}

/** For the package's bins. In a workspace they hand over to its runtime, so that everyone runs one version. */
export async function runInstalled(argv: string[]): Promise<void> {
  const command = argv.find((word) => !word.startsWith('-'));
  // `cloak` may run in a folder that an outside agent wrote, where a runtime could have been planted.
  const runtime = command === 'create' || command === 'upgrade' || command === 'cloak' ? undefined : workspaceRuntime();
  // Its help is a file, so its code need not load for that.
  const helpFile = runtime && asksForHelp(argv) && path.join(runtime, '../help.txt');
  if (helpFile && existsSync(helpFile)) return run(argv, { cwd: process.cwd() }, helpFile);
  // A runtime that is missing or does not load cannot even say so. `doctor` from the package can.
  const theirs: { runInWorkspace?: typeof runInWorkspace } = runtime
    ? await import(pathToFileURL(runtime).href).catch(() => ({}))
    : {};
  if (!runtime || !theirs.runInWorkspace) return run(argv, { cwd: process.cwd() });
  return theirs.runInWorkspace(pathToFileURL(path.join(realpathSync(path.dirname(runtime)), '../metarepo.mjs')).href, argv);
}

export async function overview(): Promise<string> {
  return (await import('./help.js')).overview();
}
