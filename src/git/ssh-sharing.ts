// An ssh handshake costs far more than asking a repo for its refs, so a run's commands share a few connections.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listIfExists, removeTree } from '../files/disk.js';
import type { GitResult } from './run.js';
import { mayShare, runSsh, sshCommands } from './ssh-command.js';
import { parseRemote, type RemoteAddress } from './url.js';

/** OpenSSH servers allow ten, and count one for a moment after it ends. */
const SESSIONS_PER_CONNECTION = 8;
/** If we are killed, an unused connection closes itself after this long. */
const IDLE_SECONDS = 3;
/** Real ssh prints its settings at once. We do not hold up the work for anything slower. */
const PROBE_WAIT_MS = 150;
const POLL_MS = 5;
const SHARING_FAULT = /ControlPath|control socket|unix_listener|muxserver_listen|mux_client_(hello|read)/i;

interface Connection {
  command: string;
  /** How its socket's name starts. */
  prefix: string;
  sessions: number;
  /** Settles when the first command has connected, or has ended. */
  opened?: Promise<unknown>;
}

interface Destination {
  isShared: boolean;
  probed: Promise<unknown>;
  connections: Connection[];
}

type Run = (env?: NodeJS.ProcessEnv) => Promise<GitResult>;

export class SshSharing {
  private readonly commandFor = sshCommands();
  private readonly destinations = new Map<string, Destination>();
  private folder: string | undefined;
  private count = 0;

  /** Calls `run` with the environment that makes git use a shared connection, or with none. */
  async run({ cwd, url, args }: { cwd: string; url: string; args: readonly string[] }, run: Run): Promise<GitResult> {
    const address = parseRemote(url);
    const command = address.scheme === 'ssh' && (await this.commandFor(cwd, args.includes('clone')));
    if (!command) return run();
    const destination = this.destinationOf(command, address);
    await destination.probed;
    if (!destination.isShared) return run();
    const result = await this.runShared(this.connectionTo(destination, command), run);
    if (result.ok || !SHARING_FAULT.test(result.stderr)) return result;
    destination.isShared = false;
    return run();
  }

  async close(): Promise<void> {
    const { folder } = this;
    if (!folder) return;
    const connections = [...this.destinations.values()].flatMap((destination) => destination.connections);
    const stop = (connection: Connection): Promise<string>[] =>
      this.socketsOf(connection).map((name) =>
        runSsh(connection.command, ['-S', path.join(folder, name), '-O', 'exit', 'shared']),
      );
    await Promise.all(connections.flatMap(stop));
    removeTree(folder);
  }

  private destinationOf(command: string, address: RemoteAddress): Destination {
    const key = JSON.stringify([command, address.user, address.host, address.port]);
    const known = this.destinations.get(key);
    if (known) return known;
    const probe = mayShare(command, address).then((isAllowed) => {
      destination.isShared = isAllowed && this.makeFolder();
    });
    const probed = Promise.race([probe, sleep(PROBE_WAIT_MS, undefined, { ref: false })]);
    const destination: Destination = { isShared: false, probed, connections: [] };
    this.destinations.set(key, destination);
    return destination;
  }

  private makeFolder(): boolean {
    // A socket's path has about 100 bytes, and must get through the shell and ssh's own expansion.
    const parent = /^[\w/.-]{1,24}$/.test(os.tmpdir()) ? os.tmpdir() : '/tmp';
    try {
      this.folder ??= fs.mkdtempSync(path.join(parent, 'metarepo-'));
      return true;
    } catch {
      return false;
    }
  }

  private connectionTo({ connections }: Destination, command: string): Connection {
    const free = connections.find(({ sessions }) => sessions < SESSIONS_PER_CONNECTION);
    if (free) return free;
    const connection = { command, prefix: `${this.count++}-`, sessions: 0 };
    connections.push(connection);
    return connection;
  }

  private socketsOf({ prefix }: Connection): string[] {
    return listIfExists(this.folder ?? '').flatMap(({ name }) => (name.startsWith(prefix) && name.endsWith('+') ? name : []));
  }

  private async runShared(connection: Connection, run: Run): Promise<GitResult> {
    // Git may rewrite the URL or reach a submodule's host, so ssh names the socket after where it really goes.
    const socket = `${this.folder}/${connection.prefix}%r@%n:%p+`;
    const options = `-o ControlMaster=auto -o ControlPersist=${IDLE_SECONDS} -o ControlPath=${socket}`;
    connection.sessions++;
    try {
      if (connection.opened) await connection.opened;
      const running = run({ GIT_SSH_COMMAND: `${connection.command} ${options}` });
      connection.opened ??= this.untilOpen(connection, running);
      return await running;
    } finally {
      connection.sessions--;
    }
  }

  private async untilOpen(connection: Connection, first: Promise<unknown>): Promise<void> {
    const ended = Promise.allSettled([first]).then(() => true);
    while (this.socketsOf(connection).length === 0) if (await Promise.race([ended, sleep(POLL_MS, false)])) return;
  }
}
