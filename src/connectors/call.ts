// The runtime holds the same code as the stamped scripts, so it needs none of them to reach a service.
import fs from 'node:fs';
import path from 'node:path';
import { type Action, perform, toConnectorError } from '../../.ai/connectors/shared/action.js';
import type { Context } from '../../.ai/connectors/shared/context.js';
import type { Flags, Input } from '../../.ai/connectors/shared/flags.js';
import { MetarepoError } from '../support/errors.js';
import { SILENT } from '../support/progress.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { EXAMPLE_FILE } from './catalog.js';

export type { Context as ConnectorContext };

/** Calls that share a context share what they have listed, so make a new one for each run. */
export function connectorContext(options: WorkspaceOptions & Pick<Context, 'signal' | 'timeoutSeconds'>): Context {
  const { progress = SILENT, signal, timeoutSeconds } = options;
  const root = requireRoot(options);
  return {
    root,
    cwd: options.cwd ?? root,
    env: process.env,
    signal,
    timeoutSeconds,
    secrets: new Set(),
    note: (message) => progress.note(message),
    loadPackages: async (packages) => (await import('../workspace/on-demand.js')).loadPackages(root, packages, progress),
  };
}

/** A connector's failure as one of ours, with no secret in it. */
export function connectorFailure(context: Context, thrown: unknown): MetarepoError {
  const error = toConnectorError(context, thrown);
  // The runtime reaches a service without its scripts, but the example of its settings comes with them.
  const lacksExample = error.code === 'not-configured' && !fs.existsSync(path.join(context.root, EXAMPLE_FILE));
  const hint = lacksExample ? `${error.hint} \`yarn metarepo add connector\` writes that file.` : error.hint;
  return new MetarepoError({ code: error.code, message: error.message, hint }, error.exitCode);
}

/** Runs the default export of a file in .ai/connectors/<service>/. `input` is its flags, in camel case. */
export function callAction<Specs extends Flags, Result extends object>(
  context: Context,
  action: Action<Specs, Result>,
  input: NoInfer<Input<Specs>>,
): Promise<Result> {
  const result = perform(action, input, context) as Promise<Result>;
  return result.catch((thrown) => Promise.reject(connectorFailure(context, thrown)));
}
