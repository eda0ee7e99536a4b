import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = path.join(PROJECT, 'dist/runtime/metarepo.mjs');

/** Paths and their content. `null` deletes, and an object is written as JSON. */
export type Files = Record<string, string | Buffer | object | null>;

/** A folder in a sandbox, in which to run the real CLI and real git. */
export class Folder {
  constructor(
    readonly dir: string,
    readonly env: Record<string, string>,
  ) {}

  path(...parts: string[]) {
    return path.resolve(this.dir, ...parts);
  }

  at(...parts: string[]) {
    return new Folder(this.path(...parts), this.env);
  }

  withEnv(env: Record<string, string>) {
    return new Folder(this.dir, { ...this.env, ...env });
  }

  exists(file: string) {
    return fs.existsSync(this.path(file));
  }

  read(file: string) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  readJson(file: string) {
    return JSON.parse(this.read(file));
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      const file = this.path(name);
      if (content === null) {
        fs.rmSync(file, { recursive: true, force: true });
        continue;
      }
      const bytes = typeof content === 'string' || Buffer.isBuffer(content) ? content : `${JSON.stringify(content, null, 2)}\n`;
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, bytes, { mode: String(bytes).startsWith('#!') ? 0o755 : 0o644 });
    }
    return this;
  }

  edit(file: string, change: (text: string) => string) {
    return this.write({ [file]: change(this.read(file)) });
  }

  /** Merges top-level settings into configs/workspace.json. */
  configure(settings: object) {
    return this.write({ 'configs/workspace.json': { ...this.readJson('configs/workspace.json'), ...settings } });
  }

  /** Every file and its content, except git's and this machine's state. */
  snapshot(skip = /(^|\/)\.git(\/|$)|^\.metarepo\/local/) {
    const files = fs.readdirSync(this.dir, { recursive: true }).map((file) => String(file).replaceAll('\\', '/'));
    const kept = files.filter((file) => !skip.test(file) && fs.lstatSync(this.path(file)).isFile()).sort();
    return Object.fromEntries(kept.map((file) => [file, fs.readFileSync(this.path(file), 'latin1')]));
  }

  /** Throws when git fails. */
  git(...args: string[]) {
    return execFileSync('git', args, { cwd: this.dir, env: this.env, encoding: 'utf8', stdio: 'pipe' }).trimEnd();
  }

  /** Commits everything, past the hooks. */
  commit(files: Files = {}, message = 'Change') {
    this.write(files).git('add', '--all');
    this.git('commit', '--quiet', '--no-verify', '--allow-empty', '-m', message);
    return this.git('rev-parse', 'HEAD');
  }

  /** Runs any program, and never throws. */
  spawn(program: string, args: string[], options: object = {}) {
    const stdin = 'input' in options ? {} : { stdin: 'ignore' as const };
    return execa(program, args, {
      cwd: this.dir,
      env: this.env,
      extendEnv: false,
      reject: false,
      all: true,
      ...stdin,
      ...options,
    });
  }

  /** Runs `metarepo`, and never throws. */
  run(...args: string[]) {
    return this.spawn(process.execPath, [CLI, ...args]);
  }

  /** Runs `metarepo`, and throws with its output unless it succeeds. */
  async ok(...args: string[]) {
    const result = await this.run(...args);
    if (result.exitCode !== 0) throw new Error(`metarepo ${args.join(' ')} exited with ${result.exitCode}\n${result.all}`);
    return result;
  }

  /** What `metarepo --json` prints, with its `exitCode`. */
  async json(...args: string[]) {
    const { stdout, exitCode, all } = await this.run('--json', ...args);
    if (!stdout.startsWith('{')) throw new Error(`metarepo ${args.join(' ')} printed no JSON\n${all}`);
    return { ...JSON.parse(stdout), exitCode };
  }
}
