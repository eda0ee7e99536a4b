// Ten times the repos and skills, on local remotes, so that no waiting hides our own cost.
import { listFilesBelow, lstatIfExists } from '../../../src/files/disk.js';
import { RUNTIME } from '../../build/project.js';
import { metarepo, smallRemotes, workspaceWithSkills } from '../fixtures.js';
import type { Bench } from '../harness.js';

export default async function scale(bench: Bench): Promise<void> {
  const remotes = smallRemotes(bench, 1000);
  const small = workspaceWithSkills(bench, 'small', remotes.slice(0, 100), 50);
  const large = workspaceWithSkills(bench, 'large', remotes, 500);
  let peak = 0;
  for (const name of ['setup', 'update', 'status', 'sync']) {
    const command = metarepo(name);
    const times = await bench.time(
      { small: { command, cwd: small }, large: { command, cwd: large } },
      name === 'setup' ? 1 : undefined,
    );
    bench.compare(`${name}, 1,000 repos and 500 skills`, times.large.seconds, '100 and 50', times.small.seconds, 11);
    peak = Math.max(peak, times.large.peakMegabytes);
  }
  bench.limit('peak memory at 1,000 repos', peak, 'MB', 300);
  const bytes = listFilesBelow(RUNTIME).reduce((sum, file) => sum + (lstatIfExists(`${RUNTIME}/${file}`)?.size ?? 0), 0);
  bench.limit('stamped runtime', bytes / 1e6, 'MB', 3);
}
