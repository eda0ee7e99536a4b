import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { PROJECT, RUNTIME } from './build/project.js';

/** The command line that runs the built CLI. */
export const METAREPO: string[] = [process.execPath, path.join(RUNTIME, 'metarepo.mjs')];

/** A folder with its own HOME, in which the demo and the benchmarks make git repos. */
export class Scratch {
  readonly dir: string;
  readonly env: Record<string, string>;

  constructor(dir: string) {
    this.dir = dir;
    const inherited = Object.entries(process.env).filter(([name]) => !/^(GIT_|npm_|INIT_CWD|XDG_|NODE_)/i.test(name));
    this.env = {
      ...Object.fromEntries(inherited),
      HOME: this.path('home'),
      USERPROFILE: this.path('home'),
      GIT_CONFIG_NOSYSTEM: '1',
      METAREPO_PACKAGES: PROJECT,
    };
    this.write('home', {
      '.gitconfig': '[user]\nname = Demo\nemail = demo@example.com\n[init]\ndefaultBranch = main\n[pull]\nff = only\n',
    });
  }

  path(...parts: string[]): string {
    return path.resolve(this.dir, ...parts);
  }

  write(folder: string, files: Record<string, string>): void {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(folder, name)), { recursive: true });
      fs.writeFileSync(this.path(folder, name), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
    }
  }

  /** Returns the output, and throws on failure. */
  run(folder: string, [program = '', ...args]: string[], input?: string): string {
    return execFileSync(program, args, {
      cwd: this.path(folder),
      env: this.env,
      input,
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: 2 ** 30,
    });
  }

  /** Commits the files to `main` of the bare repo remotes/<name>.git, which is made if need be. Returns its path. */
  push(name: string, files: Record<string, string>, message = 'First commit'): string {
    const remote = this.path('remotes', `${name}.git`);
    const isNew = !fs.existsSync(remote);
    if (isNew) this.run('.', ['git', 'init', '--quiet', '--bare', '--template=', remote]);
    const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;
    const commit = [
      `commit refs/heads/main\ncommitter Demo <demo@example.com> ${Math.floor(Date.now() / 1000)} +0000\n${data(message)}`,
      isNew ? '' : 'from refs/heads/main^0\n',
      ...Object.entries(files).map(([file, text]) => `M 100644 inline ${file}\n${data(text)}`),
    ];
    this.run(remote, ['git', 'fast-import', '--quiet'], commit.join(''));
    return remote;
  }

  /** Makes the workspace `name` with the default tools, with the repos in groups of ten. Returns its path. */
  createWorkspace(name: string, urls: readonly string[], ...flags: string[]): string {
    const registry: Record<string, object[]> = {};
    for (const [index, git] of urls.entries()) {
      const group = `group-${Math.floor(index / 10)}`;
      registry[group] = [...(registry[group] ?? []), { name: path.basename(git, '.git'), git }];
    }
    this.write('.', { [`${name}.json`]: JSON.stringify(registry, null, 2) });
    this.run('.', [...METAREPO, 'create', name, '--yes', '--from', `${name}.json`, ...flags]);
    return this.path(name);
  }
}
