import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { execa } from 'execa';
import { removeTree } from '../../files/disk.js';
import { userEnvironment } from '../../git/environment.js';
import { killTree, killWithUs } from '../../support/processes.js';
import { ModelError, type Runner } from '../runner.js';
import type { ModelSettings } from '../settings.js';
import { CLIENTS } from './clients.js';

/** The connectors' and the queue's credentials, which a client has no use for. */
const NOT_FOR_CLIENTS = /^(JIRA|GITHUB|GH|GITLAB|SLACK|GRAFANA|MONGODB|REDIS|METAREPO)_|^CI_.*(TOKEN|PASSWORD|URL)$/i;

interface Launch {
  args: string[];
  env?: NodeJS.ProcessEnv;
  input?: string;
}

interface Ran {
  stdout: string;
  stderr: string;
  failed: boolean;
}

async function runClient(program: string, cwd: string, { args, env, input = '' }: Launch, signal: AbortSignal): Promise<Ran> {
  const inherited = Object.entries(userEnvironment()).filter(([name]) => !NOT_FOR_CLIENTS.test(name));
  const child = execa(program, args, {
    cwd,
    input,
    env: { ...Object.fromEntries(inherited), PWD: cwd, ...env },
    extendEnv: false,
    reject: false,
    detached: process.platform !== 'win32',
  });
  const stop = (): void => killTree(child, 'SIGKILL');
  if (child.pid) killWithUs(child);
  signal.addEventListener('abort', stop);
  const result = await child;
  signal.removeEventListener('abort', stop);
  if (result.code === 'ENOENT' || (result.failed && result.stderr.includes('is not recognized as an internal')))
    throw new ModelError('model-not-found', `${program} is not on the PATH`);
  return result;
}

/** The user's own agent CLI, headless, with no tools, in an empty folder outside every repo. */
export async function cliRunner(program: keyof typeof CLIENTS, settings: ModelSettings): Promise<Runner> {
  const client = CLIENTS[program];
  const home = fs.mkdtempSync(path.join(os.tmpdir(), 'metarepo-model-'));
  process.once('exit', () => removeTree(home));
  const cwd = path.join(home, 'metarepo');
  fs.mkdirSync(cwd);
  const complaint = ({ stderr }: Ran): string =>
    stderr
      .trim()
      .split('\n')
      .findLast((line) => /error/i.test(line)) ?? stderr.slice(-200);
  const ownArgs = await client.discover?.(async (args) => {
    const ran = await runClient(program, cwd, { args }, AbortSignal.timeout(120_000));
    if (ran.failed) throw new ModelError('model-not-found', `\`${program} ${args.join(' ')}\` failed: ${complaint(ran)}`);
    return ran.stdout;
  });
  return async (request, signal) => {
    const scratch = fs.mkdtempSync(path.join(home, 'call-'));
    try {
      const launch = client.launch({ request, settings, scratch });
      const ran = await runClient(program, cwd, { ...launch, args: [...launch.args, ...(ownArgs ?? [])] }, signal);
      const reply = client.read(ran.stdout, ran.stderr, scratch);
      if (reply && (!ran.failed || reply.ending !== 'complete')) return reply;
      throw new ModelError('model-failed', `${program} gave no answer: ${complaint(ran) || 'it printed no error'}`);
    } finally {
      removeTree(scratch);
    }
  };
}
