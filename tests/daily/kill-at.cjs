// Loaded into the CLI. Kills it just after its nth step that changes the disk or starts a process.
const fs = require('node:fs');
const childProcess = require('node:child_process');

let steps = 0;
for (const [owner, name] of [
  [childProcess, 'spawn'],
  [fs, 'renameSync'],
  [fs, 'writeFileSync'],
  [fs, 'rmSync'],
]) {
  const original = owner[name];
  owner[name] = (...args) => {
    const result = original(...args);
    if (++steps === Number(process.env.KILL_AT)) process.kill(process.pid, 'SIGKILL');
    return result;
  };
}
require('node:module').syncBuiltinESMExports();
process.on('exit', () => process.stderr.write(`steps: ${steps}\n`));
