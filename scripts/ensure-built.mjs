// Plain JavaScript, because it runs on a fresh clone before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const npm = (...args) => spawnSync(process.execPath, [process.env.npm_execpath, ...args], { stdio: 'inherit' }).status ?? 1;

// Installing also builds, through the `prepare` script.
process.exitCode = existsSync('node_modules/.package-lock.json')
  ? npm('run', '--silent', 'build')
  : npm('ci', '--include=dev', '--no-audit', '--no-fund');
