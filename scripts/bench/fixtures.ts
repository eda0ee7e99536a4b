// What several suites build.
import fs from 'node:fs';
import path from 'node:path';
import { METAREPO, type Scratch } from '../scratch.js';

export const metarepo = (...args: string[]): string[] => [...METAREPO, ...args];

/** Small bare repos of 20 files. Returns their paths. */
export function smallRemotes(scratch: Scratch, count: number): string[] {
  const files = Array.from({ length: 19 }, (_, n) => [`src/module-${n}.js`, `export const value = ${n};\n`.repeat(20)]);
  const first = scratch.push('repo-0', { 'AGENTS.md': '# A small repo\n', ...Object.fromEntries(files) });
  return Array.from({ length: count }, (_, n) => {
    const remote = scratch.path('remotes', `repo-${n}.git`);
    if (n > 0) fs.cpSync(first, remote, { recursive: true });
    return remote;
  });
}

/** Canonical skills, by their path below `folder`. */
export function skillFiles(count: number, folder = '.ai/skills'): Record<string, string> {
  const text = (name: string): string =>
    `---\nname: ${name}\ndescription: Carries out the task ${name}. Use it when asked for that.\n---\n\n${'Do one step.\n'.repeat(40)}`;
  return Object.fromEntries(Array.from({ length: count }, (_, n) => [`${folder}/skill-${n}/SKILL.md`, text(`skill-${n}`)]));
}

/** A committed workspace with the default tools, bridges on and `skills` skills, with nothing cloned yet. */
export function workspaceWithSkills(scratch: Scratch, name: string, urls: readonly string[], skills: number): string {
  const root = scratch.createWorkspace(name, urls, '--no-setup');
  scratch.write(root, skillFiles(skills));
  for (const command of [metarepo('sync'), ['git', 'add', '--all'], ['git', 'commit', '-qm', 'Add skills']])
    scratch.run(root, command);
  return root;
}

/** Makes `folder` the place of vcstool's and myrepos's own clones of `urls`, and returns the command that clones them. */
export function peerFolder(scratch: Scratch, folder: string, urls: readonly string[]): string[] {
  scratch.write(folder, { '.mrconfig': urls.map((url) => `[${path.basename(url, '.git')}]\n`).join('') });
  scratch.write('.', { 'urls.txt': urls.join('\n') });
  return ['xargs', '-a', scratch.path('urls.txt'), '-P16', '-n1', 'git', 'clone', '-q'];
}

export const VCS_PULL: string[] = ['vcs', 'pull', '-w', '16'];
export const MR_UPDATE: string[] = ['mr', '--trust-all', '-j16', 'update'];
