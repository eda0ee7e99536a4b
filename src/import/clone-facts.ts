import path from 'node:path';
import { isCheckout } from '../git/git-dir.js';
import { gitAnswer } from '../git/run.js';
import { parseRemote, resolveRemote } from '../git/url.js';

/** Where a clone came from: `origin`, else its first remote. */
export async function remoteOfClone(folder: string): Promise<string | undefined> {
  if (!isCheckout(folder)) return undefined;
  const listing = (await gitAnswer(folder, ['config', '-z', '--local', '--get-regexp', '^remote\\..*\\.url$'])) ?? '';
  const remotes = [...listing.matchAll(/remote\.([^\n]+)\.url\n([^\0]+)/g)];
  const url = (remotes.find(([, name]) => name === 'origin') ?? remotes[0])?.[2];
  return url && resolveRemote(url, folder);
}

/** Over HTTP even the user's name goes: it may be a token, and it is not the whole team's. */
export function withoutLogin(url: string): string {
  return url.replace(/^(https?:\/\/)[^/]*@/i, '$1').replace(/^([a-z+]+:\/\/[^/:@]*):[^/]*@/i, '$1@');
}

/** `relative` starts with `./` or `../`, and `base` counts as a folder. It also works for `user@host:path`. */
export function joinUrl(base: string, relative: string): string {
  const { scheme, path: remotePath } = parseRemote(base);
  if (scheme === 'file' && !base.startsWith('file:')) return path.resolve(base, relative);
  const joined = path.posix.join('/', remotePath, relative).replace(/\/$/, '');
  const isRooted = remotePath.startsWith('/') || base.includes('://');
  return base.slice(0, base.length - remotePath.length) + (isRooted ? joined : joined.slice(1));
}
