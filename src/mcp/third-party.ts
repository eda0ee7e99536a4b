import { commandEnvironment, runProcess } from '../across/process.js';
import { failure, usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { VARIABLE } from '../tools/mcp-server.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Workspace } from '../workspace/workspace.js';

/** Runs a server of the settings on our stdio, for tools that cannot start it at the root or fill in its variables. */
export async function runDeclaredServer({ root, config }: Workspace, name: string): Promise<void> {
  const commands = new Map(Object.entries(config.mcpServers ?? {}).filter(([, server]) => server.command));
  const { command, args = [], env = {} } = commands.get(name) ?? {};
  if (!command)
    throw usageError(
      'unknown-server',
      `${LAYOUT.config} has no MCP server "${name}" with a command.`,
      suggest(name, commands.keys()),
    );
  const fillIn = (text: string): string =>
    text.replace(VARIABLE, (whole, variable: string, fallback?: string) => {
      // A tool may pass on the reference itself when the variable is not set.
      const value = (process.env[variable] !== `\${${variable}}` && process.env[variable]) || fallback;
      if (value !== undefined) return value;
      throw usageError(
        'missing-variable',
        `The MCP server "${name}" needs ${whole}.`,
        'Set that variable before you start the agent.',
      );
    });
  const own = Object.fromEntries(Object.entries(env).map(([variable, value]) => [variable, fillIn(value)]));
  // Tools stop a server with this signal, which reaches only us.
  const stop = new AbortController();
  process.once('SIGTERM', () => stop.abort());
  const { exitCode, ended } = await runProcess(root, [command, ...args].map(fillIn), {
    env: { ...commandEnvironment(), ...own },
    inherit: true,
    signal: stop.signal,
  });
  if (exitCode === 0 || ended === 'signal' || ended === 'stopped') return;
  const cause = ended ? `could not be started: ${command} is ${ended.replace('-', ' ')}` : `exited with ${exitCode}`;
  throw failure('server-failed', `The MCP server "${name}" ${cause}.`, `Check its entry in ${LAYOUT.config}.`);
}
