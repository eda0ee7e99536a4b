import { setTimeout as sleep } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { type ErrorInfo, MetarepoError } from '../support/errors.js';
import { explainRemoteFailure } from './remote-failure.js';
import { type GitResult, tryGit } from './run.js';
import { SshSharing } from './ssh-sharing.js';
import { parseRemote } from './url.js';

export interface NetworkOptions {
  /** Connections at once. */
  jobs?: number;
  /** How long a remote may stay silent. */
  timeoutSeconds?: number;
  /** Share ssh connections during a run. */
  shareSsh?: boolean;
}

const DEFAULT_NETWORK: Required<NetworkOptions> = { jobs: 50, timeoutSeconds: 60, shareSsh: process.platform !== 'win32' };
const ATTEMPTS = 6;
const FIRST_BACK_OFF_MS = 200;
/** After this many failures to connect and no answer, a host is down and the rest of its repos are not tried. */
const FAILURES_BEFORE_GIVING_UP = 8;

interface Host {
  slots: LimitFunction;
  hasAnswered: boolean;
  silentFailures: number;
  down?: ErrorInfo;
}

export interface RemoteCommand {
  cwd: string;
  /** The remote that the command reaches. */
  url: string;
  args: readonly string[];
  /** Cleans up after a failed attempt. */
  beforeRetry?(): void;
}

/** Runs the git commands of one run that reach remotes: in parallel, never prompting, and easing off a busy server. */
export class Network {
  readonly jobs: number;
  private readonly timeoutSeconds: number;
  private readonly slots: LimitFunction;
  private readonly sharing: SshSharing | undefined;
  private readonly hosts = new Map<string, Host>();

  constructor(options: NetworkOptions = {}) {
    this.jobs = options.jobs ?? DEFAULT_NETWORK.jobs;
    this.timeoutSeconds = options.timeoutSeconds ?? DEFAULT_NETWORK.timeoutSeconds;
    this.slots = pLimit(this.jobs);
    if (DEFAULT_NETWORK.shareSsh && options.shareSsh !== false) this.sharing = new SshSharing();
  }

  async close(): Promise<void> {
    await this.sharing?.close();
  }

  /** Returns git's output. Throws an error that says why the remote failed and what to do. */
  async git(command: RemoteCommand): Promise<string> {
    const host = this.hostOf(command.url);
    for (let attempt = 1; ; attempt++) {
      const result = await host.slots(() => this.slots(() => this.attempt(host, command)));
      if (result.ok) {
        host.hasAnswered = true;
        return result.stdout;
      }
      const cause = explainRemoteFailure(result, command.url, this.timeoutSeconds);
      if (cause.code !== 'server-busy' || attempt === ATTEMPTS) throw new MetarepoError(cause, 1);
      command.beforeRetry?.();
      await sleep(FIRST_BACK_OFF_MS * 2 ** (attempt - 1) * (0.5 + Math.random()));
    }
  }

  private async attempt(host: Host, { cwd, url, args }: RemoteCommand): Promise<GitResult> {
    if (host.down && !host.hasAnswered) throw new MetarepoError(host.down, 1);
    const run = (env?: NodeJS.ProcessEnv): Promise<GitResult> => tryGit(cwd, args, { env, silenceSeconds: this.timeoutSeconds });
    const result = await (this.sharing?.run({ cwd, url, args }, run) ?? run());
    if (result.ok) return result;
    const { code, hint } = explainRemoteFailure(result, url, this.timeoutSeconds);
    // Each dropped connection gives up one slot, so we settle at what the server accepts.
    if (code === 'server-busy') host.slots.concurrency = Math.max(Math.min(2, this.jobs), host.slots.concurrency - 1);
    if ((code === 'unreachable' || code === 'timeout') && ++host.silentFailures >= FAILURES_BEFORE_GIVING_UP) {
      host.down = { code: 'unreachable', message: `not tried: ${parseRemote(url).host} is not answering`, hint };
    }
    return result;
  }

  private hostOf(url: string): Host {
    const { scheme, host: name, port } = parseRemote(url);
    const key = `${scheme} ${name} ${port}`;
    const host = this.hosts.get(key) ?? { slots: pLimit(this.jobs), hasAnswered: scheme === 'file', silentFailures: 0 };
    this.hosts.set(key, host);
    return host;
  }
}

/** The one way to reach remotes, so that whatever the connections hold is released afterwards. */
export function withNetwork<Result>(options: NetworkOptions, work: (network: Network) => Promise<Result>): Promise<Result> {
  const network = new Network(options);
  return work(network).finally(() => network.close());
}

export interface RemoteListing {
  /** Undefined for an empty repo. */
  defaultBranch: string | undefined;
  /** Full ref name to id. An annotated tag also has `<name>^{}`, its commit. */
  refs: Map<string, string>;
}

/** Asks a remote for its branches and tags, in one connection. `remote` is a name known in `cwd`, or the URL. */
export async function listRemote(network: Network, cwd: string, url: string, remote = url): Promise<RemoteListing> {
  const output = await network.git({
    cwd,
    url,
    args: ['ls-remote', '--symref', '--', remote, 'HEAD', 'refs/heads/*', 'refs/tags/*'],
  });
  const refs = new Map([...output.matchAll(/^([0-9a-f]+)\t(\S+)$/gm)].map(([, id = '', name = '']) => [name, id]));
  return { defaultBranch: /^ref: refs\/heads\/(\S+)\tHEAD$/m.exec(output)?.[1], refs };
}
