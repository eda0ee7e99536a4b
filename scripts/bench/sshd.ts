// A real OpenSSH server on loopback with keys of its own, behind a proxy that delays every packet.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';

export interface Sshd {
  /** The host name in `config`. A repo is at `${host}:/its/path`. */
  host: string;
  /** For `ssh -F`. */
  config: string;
  /** Connections made so far, and those still open. */
  connections: { made: number; open: number };
  stop(): void;
}

export interface SshdOptions {
  /** Each way. */
  delayMs?: number;
  /** Lines for the server's config. Its limits are otherwise the defaults. */
  settings?: string[];
}

async function listen(server: net.Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as net.AddressInfo).port;
}

function relay(from: net.Socket, to: net.Socket, delayMs: number): void {
  from.on('data', (chunk) => setTimeout(() => to.write(chunk), delayMs));
  from.on('close', () => setTimeout(() => to.end(), delayMs));
  from.on('error', () => {});
}

export async function startSshd(folder: string, { delayMs = 0, settings = [] }: SshdOptions = {}): Promise<Sshd> {
  const file = (name: string): string => path.join(folder, name);
  fs.mkdirSync(file('home'), { recursive: true });
  for (const key of ['host', 'user']) execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', file(key)]);
  // As root, sshd will not start without the folder that its service would have made.
  if (process.getuid?.() === 0) fs.mkdirSync('/run/sshd', { recursive: true });
  const spare = net.createServer();
  const port = await listen(spare);
  await once(spare.close(), 'close');
  const serverConfig = [
    ...[`ListenAddress 127.0.0.1:${port}`, `HostKey ${file('host')}`, `AuthorizedKeysFile ${file('user.pub')}`],
    ...['PidFile none', 'StrictModes no', 'PasswordAuthentication no', 'PermitUserRC no', 'AcceptEnv GIT_PROTOCOL'],
    `SetEnv HOME=${file('home')}`,
    ...settings,
  ];
  fs.writeFileSync(file('sshd_config'), serverConfig.join('\n'));
  const sshd = spawn('/usr/sbin/sshd', ['-D', '-e', '-f', file('sshd_config')], { stdio: ['ignore', 'ignore', 'pipe'] });
  const [greeting] = await once(sshd.stderr, 'data');
  if (!String(greeting).includes('listening')) throw new Error(`sshd did not start: ${greeting}`);
  sshd.stderr.resume();

  const connections = { made: 0, open: 0 };
  const proxy = net.createServer({ noDelay: true }, (client) => {
    connections.made++;
    connections.open++;
    client.on('close', () => connections.open--);
    const server = net.connect({ port, host: '127.0.0.1', noDelay: true });
    relay(client, server, delayMs);
    relay(server, client, delayMs);
  });
  const clientConfig = [
    ...['Host forge', 'HostName 127.0.0.1', `Port ${await listen(proxy)}`, `User ${os.userInfo().username}`],
    ...[`IdentityFile ${file('user')}`, 'IdentitiesOnly yes', 'IdentityAgent none'],
    ...['HostKeyAlias forge', `UserKnownHostsFile ${file('known_hosts')}`],
  ];
  fs.writeFileSync(file('known_hosts'), `forge ${fs.readFileSync(file('host.pub'))}`);
  fs.writeFileSync(file('ssh_config'), `${clientConfig.join('\n')}\n`);
  const stop = (): void => {
    proxy.close();
    sshd.kill();
  };
  return { host: 'forge', config: file('ssh_config'), connections, stop };
}
