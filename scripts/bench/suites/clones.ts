// 100 small repos behind a stand-in for ssh that waits 300 ms a connection. Needs vcstool and myrepos.
import fs from 'node:fs';
import { MR_UPDATE, metarepo, peerFolder, smallRemotes, VCS_PULL, workspaceWithSkills } from '../fixtures.js';
import type { Bench, Job } from '../harness.js';

const SKILLS = 50;

export default async function clones(bench: Bench): Promise<void> {
  bench.write('.', { 'slow-ssh': '#!/bin/sh\nsleep 0.3\nfor last; do :; done\nexec sh -c "$last"\n' });
  Object.assign(bench.env, { GIT_SSH_COMMAND: bench.path('slow-ssh'), GIT_SSH_VARIANT: 'ssh' });
  const urls = smallRemotes(bench, 100).map((remote) => `git@bench.invalid:${remote}`);
  const clone = peerFolder(bench, 'peers', urls);
  // Each round moves the last one's clones aside: deleting them would keep the disk busy during the next.
  let round = 0;
  const afresh = (folder: string, make: () => unknown): Pick<Job, 'cwd' | 'before'> => ({
    cwd: bench.path(folder),
    before(): void {
      if (fs.existsSync(bench.path(folder))) fs.renameSync(bench.path(folder), bench.path(`old-${round++}`));
      make();
      bench.run('.', ['sync']);
    },
  });

  const setup = await bench.time({
    fresh: { command: metarepo('setup'), ...afresh('fresh', () => bench.createWorkspace('fresh', urls, '--no-setup')) },
    ours: { command: metarepo('setup'), ...afresh('ours', () => workspaceWithSkills(bench, 'ours', urls, SKILLS)) },
    xargs: { command: clone, ...afresh('peers', () => peerFolder(bench, 'peers', urls)) },
  });
  bench.compare('setup', setup.fresh.seconds, 'xargs -P16 git clone', setup.xargs.seconds, 1.15);
  bench.compare(`setup, ${SKILLS} skills`, setup.ours.seconds, 'xargs -P16 git clone', setup.xargs.seconds);

  const [root, peers] = [bench.path('ours'), bench.path('peers')];
  const [ours, vcs] = [
    { command: metarepo('update'), cwd: root },
    { command: VCS_PULL, cwd: peers },
  ];
  const hook = { command: ['sh', '.githooks/post-merge'], cwd: root };
  const quiet = await bench.time({ ours, hook, vcs, mr: { command: MR_UPDATE, cwd: peers } });
  bench.compare('update, nothing new', quiet.ours.seconds, 'vcs pull -w 16', quiet.vcs.seconds, 0.6);
  bench.compare('update, nothing new', quiet.ours.seconds, 'mr -j16 update', quiet.mr.seconds);
  bench.compare('post-merge hook, nothing new', quiet.hook.seconds, 'vcs pull -w 16', quiet.vcs.seconds, 0.6);

  const changeTen = (): void => {
    for (let n = 0; n < 100; n += 10) bench.push(`repo-${n}`, { 'news.txt': String(round++) });
  };
  const changed = await bench.time({ ours: { ...ours, before: changeTen }, vcs });
  bench.compare('update, 10 repos changed', changed.ours.seconds, 'vcs pull -w 16', changed.vcs.seconds, 0.75);

  const status = await bench.time({
    ours: { command: metarepo('status'), cwd: root },
    vcs: { command: ['vcs', 'status'], cwd: peers },
    commit: { command: ['sh', '.githooks/pre-commit'], cwd: root },
  });
  bench.compare('status', status.ours.seconds, 'vcs status', status.vcs.seconds, 1);
  bench.limit('pre-commit hook', status.commit.seconds, 's');

  const start = await bench.time(
    { ours: { command: metarepo('--help'), cwd: root }, node: { command: [process.execPath, '-e', '0'], cwd: root } },
    bench.rounds * 8,
  );
  bench.compare('--help', start.ours.seconds, 'node -e 0', start.node.seconds, 1.5);
  const peak = Math.max(...[setup, quiet, changed, status].map((timings) => timings.ours.peakMegabytes));
  bench.limit('peak memory', peak, 'MB', 150);
}
