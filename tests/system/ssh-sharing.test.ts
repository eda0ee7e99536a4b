import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startSshd } from '../../scripts/bench/sshd.js';
import { sandbox } from '../support/sandbox.js';

const REPOS = 12;

async function overSsh(settings: string[] = []) {
  const box = sandbox('t-');
  const sshd = await startSshd(box.path('sshd'), { settings });
  onTestFinished(sshd.stop);
  const git = `${sshd.host}:${box.remote('lib').url}`;
  box.git('config', '--global', 'core.sshCommand', `ssh -F ${sshd.config}`);
  const root = await box.workspace({ app: Array.from({ length: REPOS }, (_, n) => ({ name: `r${n}`, git })) }, '--no-setup');
  /** Runs a command, and returns how many connections it made. */
  const connectionsOf = async (...args: string[]) => {
    const before = sshd.connections.made;
    await root.withEnv({ TMPDIR: box.dir }).ok(...args);
    return sshd.connections.made - before;
  };
  return { box, sshd, root, connectionsOf };
}

// One at a time, so that the count does not depend on how busy the machine is. The first may go before ssh has been probed.
const SERIAL = ['--jobs', '1'];

test('a run shares its connections, and leaves none open and no socket behind', async () => {
  const { box, sshd, root, connectionsOf } = await overSsh();
  expect(await connectionsOf('setup', ...SERIAL)).toBeLessThanOrEqual(3);
  box.remotes.lib.push({ news: 'yes' });
  await connectionsOf('update');
  expect(root.read(`app/r${REPOS - 1}/news`)).toBe('yes');
  expect(fs.readdirSync(box.dir).filter((name) => name.startsWith('metarepo-'))).toEqual([]);
  await vi.waitFor(() => expect(sshd.connections.open).toBe(0), 2_000);
});

test('works with a server that allows one session a connection', async () => {
  const { root, connectionsOf } = await overSsh(['MaxSessions 1']);
  await connectionsOf('setup');
  expect((await root.json('status')).repos.filter(({ cloned }) => cloned)).toHaveLength(REPOS);
});

test("gives way to the setting, the user's own sharing, and a repo's own ssh command", async () => {
  const { box, sshd, root, connectionsOf } = await overSsh();
  await root.ok('setup');

  box.write({ 'own-ssh': `#!/bin/sh\necho "$@" >> ${box.path('own.log')}\nexec ssh -F ${sshd.config} "$@"\n` });
  root.at('app/r3').git('config', 'core.sshCommand', box.path('own-ssh'));
  await connectionsOf('update');
  expect(box.read('own.log')).toContain('git-upload-pack');
  expect(box.read('own.log')).not.toContain('Control');

  root.configure({ network: { shareSsh: false } });
  expect(await connectionsOf('update', ...SERIAL)).toBe(REPOS);

  root.configure({ network: {} });
  fs.appendFileSync(sshd.config, `ControlPath ${box.path('mine')}\n`);
  expect(await connectionsOf('update', ...SERIAL)).toBe(REPOS);
});

test('falls back when a socket cannot be made', async () => {
  const { box, sshd, root } = await overSsh();
  const longName = 'h'.repeat(90);
  box.edit('sshd/ssh_config', (text) => text.replace(`Host ${sshd.host}`, `Host ${longName}`));
  root.edit('configs/workspace-repos.json', (text) => text.replaceAll(`"${sshd.host}:`, `"${longName}:`));
  expect((await root.json('setup')).repos.filter(({ outcome }) => outcome === 'cloned')).toHaveLength(REPOS);
});
