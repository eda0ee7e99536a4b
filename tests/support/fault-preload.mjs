// Loaded before the CLI. It counts the calls that change the disk, and at one of them kills the process or fills the disk.
import fs from 'node:fs';

const { FAULT, FAULT_AT } = process.env;
const NEEDS_SPACE = ['writeFileSync', 'mkdirSync', 'linkSync'];
let count = 0;

for (const name of [...NEEDS_SPACE, 'renameSync', 'rmSync', 'chmodSync']) {
  const real = fs[name];
  fs[name] = (...args) => {
    const isDue = ++count >= Number(FAULT_AT) && (FAULT === 'kill' || NEEDS_SPACE.includes(name));
    if (!isDue || (name === 'mkdirSync' && FAULT !== 'kill' && fs.existsSync(args[0]))) return real(...args);
    // A real fault can leave half of a file.
    if (name === 'writeFileSync') real(args[0], args[1].slice(0, args[1].length >> 1), args[2]);
    if (FAULT === 'kill') process.kill(process.pid, 'SIGKILL');
    throw Object.assign(new Error(`ENOSPC: no space left on device, ${args[0]}`), { code: 'ENOSPC', syscall: 'write' });
  };
}
process.on('exit', () => process.stderr.write(`\nwrites: ${count}`));
