// Kills the CLI as it starts git, which then works on alone while the next run begins. It needs a POSIX shell.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { CLI, type Folder } from './folder.js';

/** Runs the CLI in a process group of its own, and tells what it starts its id in CLI_PID. */
export function runKillable(folder: Folder, args: string[]) {
  return folder.spawn('sh', ['-c', 'export CLI_PID=$$; exec "$@"', 'sh', process.execPath, CLI, ...args], { detached: true });
}

/** Runs the CLI until its `point`th call of git. `calls` is how many it made. */
export async function runUntilGit(folder: Folder, point: number, args: string[]) {
  const git = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
  const bin = folder.at(folder.env.HOME, 'git-faults').write({ calls: null, 'calls/.keep': '' });
  const count = `n=1; until mkdir "${bin.path('calls')}/$n" 2>/dev/null; do n=$((n + 1)); done; echo > "${bin.path('calls')}/$n/made"`;
  bin.write({ git: `#!/bin/sh\n${count}\n[ $n = ${point} ] && kill -9 $CLI_PID\nexec "${git}" "$@"\n` });
  const { signal } = await runKillable(folder.withEnv({ PATH: bin.dir + path.delimiter + folder.env.PATH }), args);
  return { signal, calls: Object.keys(bin.at('calls').snapshot()).length - 1 };
}
