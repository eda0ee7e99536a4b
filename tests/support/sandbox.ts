import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { type Files, Folder, PROJECT } from './folder.js';

const INHERITED = /^(PATH|PATHEXT|SYSTEMROOT|COMSPEC|WINDIR|TEMP|TMP|TMPDIR)$/i;

/** A bare repo, and a teammate's clone from which to push to it. */
export class Remote {
  constructor(
    readonly url: string,
    readonly clone: Folder,
  ) {}

  /** Commits and pushes. Returns the commit. */
  push(files: Files, message = 'Upstream change') {
    const commit = this.clone.commit(files, message);
    this.clone.git('push', '--quiet', 'origin', 'HEAD');
    return commit;
  }
}

/** A temporary folder with its own HOME and git configuration. */
export class Sandbox extends Folder {
  readonly remotes: Record<string, Remote> = {};

  /** Without `files`, the remote gets a README. */
  remote(name: string, files: Files = { 'README.md': `# ${name}\n` }, branch = 'main') {
    const url = this.path('remotes', `${name}.git`).replaceAll('\\', '/');
    this.git('init', '--quiet', '--bare', `--initial-branch=${branch}`, url);
    this.git('init', '--quiet', `--initial-branch=${branch}`, `teammate/${name}`);
    const remote = new Remote(url, this.at('teammate', name));
    remote.clone.git('remote', 'add', 'origin', url);
    remote.push(files, 'First commit');
    this.remotes[name] = remote;
    return remote;
  }

  /**
   * Creates and sets up the workspace `acme`. A repo is a name or a registry entry; one without
   * `git` uses the remote of its name, which is made if need be. `flags` go to `create`.
   */
  async workspace(groups: Record<string, (string | Record<string, unknown>)[]> = {}, ...flags: string[]) {
    const complete = (repo: string | Record<string, unknown>) => {
      const entry = typeof repo === 'string' ? { name: repo } : repo;
      const name = String(entry.name);
      return { ...entry, git: entry.git ?? (this.remotes[name] ?? this.remote(name)).url };
    };
    this.write({
      'registry.json': Object.fromEntries(Object.entries(groups).map(([group, repos]) => [group, repos.map(complete)])),
    });
    await this.ok('create', 'acme', '--yes', '--from', 'registry.json', ...flags);
    return this.at('acme');
  }

  /** Pushes a workspace to a remote of its own, and returns a teammate's fresh clone of it. */
  share(workspace: Folder, name = 'second', ...cloneFlags: string[]) {
    if (!this.exists('remotes/workspace.git')) {
      this.git('init', '--quiet', '--bare', 'remotes/workspace.git');
      workspace.git('remote', 'add', 'origin', this.path('remotes/workspace.git'));
    }
    workspace.git('push', '--quiet', '-u', 'origin', 'HEAD');
    this.git('clone', '--quiet', ...cloneFlags, this.path('remotes/workspace.git'), name);
    return this.at(name);
  }

  remove() {
    fs.rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** For a `beforeAll`. The caller removes it. */
export function lastingSandbox(prefix = 'metarepo-test-') {
  const dir = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), prefix)));
  const home = path.join(dir, 'home');
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name)));
  const homes = { HOME: home, USERPROFILE: home, APPDATA: home };
  const env = { ...inherited, ...homes, GIT_CONFIG_NOSYSTEM: '1', NO_COLOR: '1', METAREPO_PACKAGES: PROJECT };
  return new Sandbox(dir, env as Record<string, string>).write({
    'home/.gitconfig':
      '[user]\n\tname = Test\n\temail = test@example.com\n[init]\n\tdefaultBranch = main\n[protocol "file"]\n\tallow = always\n',
  });
}

/** A sandbox that is removed when the test ends. */
export function sandbox(prefix?: string) {
  const box = lastingSandbox(prefix);
  onTestFinished(() => box.remove());
  return box;
}
