// Whose URL a call starts with, going by its host and by the names of the settings that hold it.
import { nameOf } from '../../files/paths.js';
import type { Call, RepoFacts } from '../facts.js';

/** Words that say what sort of thing something is, and not which one. */
const FILLER =
  /^(service|svc|api|server|backend|app|base|url|uri|host|endpoint|addr|address|origin|root|prefix|path|client|public|next|vite|react|env|http|internal|default|config|web|ui|frontend|core|main|v\d+)$/;
const LOOPBACK = /^(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\]|host\.docker\.internal)$/;
const PRIVATE_DOMAIN = /^[^.]+$|\.(svc|local|internal|lan|consul|localhost|test|default)$|^[\d.]+$/;

const singular = (word: string): string => word.replace(/ies$/, 'y').replace(/(?<=[a-z]{2}[^su])s$/, '');

export function wordsIn(name: string): string[] {
  return name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean)
    .map(singular);
}

const tellingWords = (name: string): string[] => wordsIn(name).filter((word) => !FILLER.test(word));

export interface Owners {
  /** The repos that the call's start names. */
  repos: string[];
  /** The host belongs to no repo here. */
  isOutside: boolean;
  /** Only the words in a variable's name say so. */
  isByWords?: boolean;
}

export class OwnerFinder {
  private readonly byHost = new Map<string, string[]>();
  private readonly known = new Map<string, Owners>();
  private readonly names: { repo: string; words: string[] }[];

  /** `configured` gives a repo for a host or a setting's name. */
  constructor(repos: readonly RepoFacts[], configured: Record<string, string>) {
    for (const { name, hosts } of repos)
      for (const host of [name.toLowerCase(), ...hosts]) this.byHost.set(host, [...(this.byHost.get(host) ?? []), name]);
    for (const [host, repo] of Object.entries(configured)) this.byHost.set(host.toLowerCase(), [repo]);
    this.names = repos.flatMap(({ name, modules, hosts }) => {
      const services = modules.filter(({ role, path }) => role === 'service' && path !== '.').map(({ path }) => nameOf(path));
      const aliases = [nameOf(name), ...services, ...hosts.filter((host) => !host.includes('.'))];
      return aliases.map((alias) => ({ repo: name, words: tellingWords(alias) })).filter(({ words }) => words.length > 0);
    });
  }

  of(call: Call): Owners {
    const key = `${call.host} ${call.base}`;
    const owners = this.known.get(key) ?? this.find(call);
    this.known.set(key, owners);
    return owners;
  }

  private find({ host, base = [] }: Call): Owners {
    const exact = [host ?? '', ...base].map((name) => this.byHost.get(name.toLowerCase())).find(Boolean);
    if (exact) return { repos: exact, isOutside: false };
    const label = host && !LOOPBACK.test(host) ? (host.split('.')[0] ?? '') : '';
    const named = this.named(label);
    if (host && !LOOPBACK.test(host) && !PRIVATE_DOMAIN.test(host)) {
      // `users.acme.com` may be the repo `users`, but `api.github.com` is not the repo `api`.
      const repos = host.split('.').length > 2 ? named : [];
      return { repos, isOutside: repos.length === 0 };
    }
    const hinted = named.length > 0 ? undefined : base.map((name) => this.named(name)).find((repos) => repos.length > 0);
    return { repos: hinted ?? named, isOutside: false, isByWords: !!hinted };
  }

  /** The repos all of whose words are in `name`; of those, the ones with the most. */
  private named(name: string): string[] {
    const words = wordsIn(name);
    const found = this.names.filter((candidate) => candidate.words.every((word) => words.includes(word)));
    const most = Math.max(0, ...found.map((candidate) => candidate.words.length));
    return [...new Set(found.filter((candidate) => candidate.words.length === most).map(({ repo }) => repo))];
  }
}
