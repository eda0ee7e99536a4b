// An action is a file that runs as a script, printing one JSON object, and that other code can import and call.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Context, hideInError, hideSecrets } from './context.js';
import { badInput, ConnectorError } from './errors.js';
import { describeFlags, type Flags, flagName, type Input, parseFlags } from './flags.js';
import { DryRun } from './http.js';

export interface Action<Specs extends Flags = Flags, Result extends object = object> {
  summary: string;
  /** Flags that show it at work. */
  example: string;
  flags: Specs;
  /** It changes something, and so has --dry-run. */
  writes?: boolean;
  run(input: Input<Specs>, context: Context): Promise<Result>;
}

const DRY_RUN: Flags = { dryRun: { type: 'boolean', summary: 'Show the request, and send nothing' } };
const COMMON: Flags = {
  timeout: { type: 'number', summary: 'Seconds to wait for each reply (default 30)' },
  json: { type: 'boolean', summary: 'Changes nothing: the output is always JSON' },
  help: { type: 'boolean', summary: 'Show this help' },
};

/** Calls an action. Under `context.dryRun`, a write gives the requests that it would have sent. */
export async function perform<Specs extends Flags, Result extends object>(
  action: Action<Specs, Result>,
  input: Input<Specs>,
  context: Context,
): Promise<Result | { dryRun: true; requests: object[] }> {
  const isMissing = (key: string): boolean => String(Reflect.get(input, key) ?? '').trim() === '';
  const missing = Object.keys(action.flags).filter((key) => action.flags[key]?.required && isMissing(key));
  if (missing.length > 0) throw badInput(`This needs ${missing.map(flagName).join(' and ')}.`, `For example: ${action.example}`);
  try {
    return await action.run(input, context);
  } catch (error) {
    if (error instanceof DryRun) return { dryRun: true, requests: error.requests };
    throw error;
  }
}

/** Any thrown value, with no secret in it. */
export function toConnectorError(context: Context, thrown: unknown): ConnectorError {
  const { code = 'unexpected', hint = 'Check the input and the settings.', exitCode, message = String(thrown) } = Object(thrown);
  return new ConnectorError(String(code), hideInError(context, message), hideInError(context, hint), exitCode === 2 ? 2 : 1);
}

function scriptContext(root: string): Context {
  const note = (message: string): void => void process.stderr.write(`${message}\n`);
  const loadPackages: Context['loadPackages'] = async (packages) => {
    const runtime = await import(pathToFileURL(path.join(root, 'scripts/runtime/packages.mjs')).href);
    return runtime.loadPackages(root, packages, { note });
  };
  return { root, cwd: process.cwd(), env: process.env, secrets: new Set(), note, loadPackages };
}

async function runScript(file: string, action: Action): Promise<void> {
  const context = scriptContext(path.resolve(file, '../../../..'));
  const flags = { ...action.flags, ...(action.writes && DRY_RUN), ...COMMON };
  const hide = (_key: string, value: unknown): unknown => (typeof value === 'string' ? hideSecrets(context, value) : value);
  const print = (result: object): unknown => process.stdout.write(`${JSON.stringify(result, hide, 2)}\n`);
  // A reader such as `head` may close the pipe.
  process.stdout.on('error', () => {});
  try {
    const words = process.argv.slice(2);
    const { dryRun, timeout, json: _, help, ...input } = parseFlags(flags, words[0] === '-h' ? ['--help'] : words);
    if (help) {
      const command = `node ${path.relative(context.root, file).replaceAll('\\', '/')}`;
      process.stdout.write(
        `${action.summary}\n\nOptions:\n${describeFlags(flags)}\n\nExample:\n  ${command} ${action.example}\n`,
      );
      return;
    }
    Object.assign(context, { dryRun, timeoutSeconds: timeout });
    print({ ok: true, ...(await perform(action, input as Input<Flags>, context)) });
  } catch (thrown) {
    const { code, message, hint, exitCode } = toConnectorError(context, thrown);
    print({ ok: false, error: { code, message, hint } });
    process.exitCode = exitCode;
  }
}

/** Pass `import.meta.url`. When that file is the one that Node was started with, the action runs. */
export function defineAction<const Specs extends Flags, Result extends object>(
  moduleUrl: string,
  action: Action<Specs, Result>,
): Action<Specs, Result> {
  const [file, started = ''] = [fileURLToPath(moduleUrl), process.argv[1]];
  const isScript = fs.existsSync(started) && fs.realpathSync(started) === fs.realpathSync(file);
  // Later, so that the rest of the action's file has been evaluated.
  if (isScript) setImmediate(() => runScript(file, action as Action));
  return action;
}
