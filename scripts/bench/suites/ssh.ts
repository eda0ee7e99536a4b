// 100 unchanged repos on a real sshd with default limits, 50 ms away. Needs OpenSSH, vcstool and myrepos.
import path from 'node:path';
import { MR_UPDATE, metarepo, peerFolder, smallRemotes, VCS_PULL, workspaceWithSkills } from '../fixtures.js';
import type { Bench, Job } from '../harness.js';
import { startSshd } from '../sshd.js';

export default async function ssh(bench: Bench): Promise<void> {
  const remotes = smallRemotes(bench, 100);
  const sshd = await startSshd(bench.path('sshd'), { delayMs: 25 });
  try {
    const urls = remotes.map((remote) => `${sshd.host}:${remote}`);
    const root = workspaceWithSkills(bench, 'ours', urls, 50);
    peerFolder(bench, 'peers', urls);
    for (const [n, remote] of remotes.entries()) {
      bench.run('peers', ['git', 'clone', '-q', remote]);
      bench.run(path.join('peers', `repo-${n}`), ['git', 'remote', 'set-url', 'origin', urls[n] ?? '']);
    }
    bench.env.GIT_SSH_COMMAND = `ssh -F ${sshd.config}`;
    await bench.time({ setup: { command: metarepo('setup'), cwd: root } }, 1);

    // At 16 the server drops some of the peers' connections. They are timed anyway, which favours them.
    const peer = (command: string[]): Job => ({
      command: ['sh', '-c', '"$@" || true', 'sh', ...command],
      cwd: bench.path('peers'),
    });
    const { ours, vcs, mr } = await bench.time({
      ours: { command: metarepo('update'), cwd: root },
      vcs: peer(VCS_PULL),
      mr: peer(MR_UPDATE),
    });
    bench.compare('update over ssh, nothing new', ours.seconds, 'vcs pull -w 16', vcs.seconds, 0.3);
    bench.compare('update over ssh, nothing new', ours.seconds, 'mr -j16 update', mr.seconds, 0.3);
  } finally {
    sshd.stop();
  }
}
