import path from 'node:path';

export interface RemoteAddress {
  /** 'file' for a local path, and 'ssh' also for `user@host:path`. */
  scheme: string;
  user: string;
  host: string;
  port: string;
  path: string;
}

const TRANSPORTS = ['https', 'http', 'ssh', 'git', 'file', 'git+ssh', 'ssh+git'];
const TOKEN = /^(gh[pousr]_|github_pat_|glpat-|[0-9a-f]{40}$)/;

export function parseRemote(url: string): RemoteAddress {
  const full = /^([a-z][a-z0-9+.-]*):\/\/(?:([^/]*)@)?(\[[^\]]*\]|[^/:]*)(?::([^/]*))?(.*)$/is.exec(url);
  if (full) {
    const [, scheme = '', user = '', host = '', port = '', rest = ''] = full;
    return { scheme: scheme.toLowerCase().replace(/^(git\+ssh|ssh\+git)$/, 'ssh'), user, host, port, path: rest };
  }
  const short = /^[a-z]:[\\/]/i.test(url) ? null : /^(?:([^/]*)@)?(\[[^\]]*\]|[^/:]+):(.*)$/s.exec(url);
  if (short) return { scheme: 'ssh', user: short[1] ?? '', host: short[2] ?? '', port: '', path: short[3] ?? '' };
  return { scheme: 'file', user: '', host: '', port: '', path: url };
}

/** Why this URL may not be given to git or stored, if there is a reason. */
export function urlProblem(url: string): string | undefined {
  if (url.trim() === '') return 'is empty';
  if (url !== url.trim() || /\p{Cc}/u.test(url)) return 'holds a control character or surrounding space';
  if (/^[a-z0-9][a-z0-9+.-]*::/i.test(url)) return 'names a remote helper, which git would run as a command';
  const { scheme, user, host, port, path: remotePath } = parseRemote(url);
  const parts = [url, user, host.replace(/^\[/, ''), port, scheme === 'ssh' ? remotePath : ''];
  if (parts.some((part) => /^(-|%2d)/i.test(part)))
    return 'has a part that starts with "-", which git or ssh would read as an option';
  if (!TRANSPORTS.includes(scheme)) return `uses "${scheme}://", which git would hand to a helper command`;
  if (/:|%3a/i.test(user) || TOKEN.test(user) || !/^\d*$/.test(port)) return 'holds a password or token';
  return undefined;
}

/** Why this branch, tag or commit may not be given to git, if there is a reason. */
export function refProblem(ref: string): string | undefined {
  if (ref.startsWith('-')) return 'starts with "-", which git would read as an option';
  const malformed = /^$|^\+|^@$|[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|^\/|[./]$/u;
  return malformed.test(ref) ? 'is not a valid branch, tag or commit name' : undefined;
}

/** Masks passwords and tokens in any URL within `text`. */
export function hideCredentials(text: string): string {
  return text.replace(/(?<=:\/\/)([^\s@]*:[^\s]*|[^\s/]*)@/g, (whole, user: string) =>
    user.includes(':') || TOKEN.test(user) ? '***@' : whole,
  );
}

/** A relative local path means the same place from every folder: it is taken from `base`. */
export function resolveRemote(url: string, base: string): string {
  const isRelativePath = parseRemote(url).scheme === 'file' && !/^(file:|~)/i.test(url);
  return isRelativePath ? path.resolve(base, url) : url;
}

function identity(url: string): string {
  const { scheme, host, path: remotePath } = parseRemote(url);
  // Git records a clone of `../api` as `/work/here/../api`.
  const trimmed = path.posix.normalize(remotePath.replaceAll('\\', '/')).replace(/^\/+|(\/?\.git)?\/*$/g, '');
  return scheme === 'file' ? trimmed : `${host}/${trimmed}`.toLowerCase();
}

/** Whether two URLs name one repo, such as its ssh and https forms. */
export function isSameRemote(a: string, b: string): boolean {
  return a === b || identity(a) === identity(b);
}

/** The folder name that `git clone` would choose. */
export function repoNameFromUrl(url: string): string {
  const trimmed = parseRemote(url).path.replace(/([\\/]?\.git)?[\\/]*$/, '');
  return trimmed.split(/[\\/]/).at(-1) ?? '';
}
