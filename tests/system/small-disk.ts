import { once } from 'node:events';
import fs from 'node:fs';
import { Folder } from '../support/folder.js';

const ROOMY = '256m';
/** Root overlooks permissions, so commands run as someone else, to whom the files belong. */
const AS_USER = ['unshare', '--map-user=1000', '--map-group=1000'];

/** Mounts a real file system over `folder`, in a namespace of its own. It can be filled, or made read-only. */
export async function mountSmallDisk(folder: Folder) {
  fs.cpSync(folder.dir, `${folder.dir}-start`, { recursive: true });
  const mount = `mount -t tmpfs -o size=${ROOMY} tmpfs "$0" && echo mounted && read -r done`;
  const holder = folder.spawn('unshare', ['-rm', 'sh', '-c', mount, folder.dir], { stdin: 'pipe' });
  await Promise.race([once(holder.stdout, 'data'), holder.then(({ all }) => Promise.reject(new Error(String(all))))]);
  const enter = (dir: string, words: string[]) =>
    folder.spawn('nsenter', [
      ...['-t', String(holder.pid), '-U', '-m', '--preserve-credentials'],
      ...['env', '-C', folder.path(dir), ...words],
    ]);
  const shell = async (script: string, ...args: string[]) => {
    const { exitCode, stdout, all } = await enter('.', ['sh', '-ec', script, folder.dir, ...args]);
    if (exitCode !== 0) throw new Error(`${script}\n${all}`);
    return String(stdout);
  };
  const files = new Folder(`/proc/${holder.pid}/root${folder.dir}`, folder.env);
  const usedBytes = () => {
    const { blocks, bfree, bsize } = fs.statfsSync(files.dir);
    return (blocks - bfree) * bsize;
  };
  return {
    /** What is on it, for reading and writing from outside. */
    files,
    shell,
    usedBytes,
    run: (dir: string, ...words: string[]) => enter(dir, [...AS_USER, ...words]),
    /** Leaves just these entries on it, as `folder` had them. */
    reset: (entries: string[]) => shell('find . -mindepth 1 -delete; for entry; do cp -a "$0-start/$entry" .; done', ...entries),
    leaveFree: (bytes: number) => shell(`mount -o remount,size=${usedBytes() + bytes} "$0"`),
    makeReadOnly: () => shell('mount -o remount,ro "$0"'),
    mend: () => shell(`mount -o remount,rw,size=${ROOMY} "$0"; chmod -R u+w .`),
    async unmount() {
      holder.stdin.end();
      await holder;
    },
  };
}
