// An answer key: what one public application serves and calls. docs/map-accuracy.md gives the format.
import fs from 'node:fs';
import path from 'node:path';

export interface Claim {
  repo: string;
  method: string;
  route: string;
  /** For a call: where it is made, and where its path is written. */
  files: string[];
  /** Scored neither way. */
  isOptional: boolean;
}

export interface Key {
  name: string;
  repos: { name: string; source: string; commit: string }[];
  endpoints: Claim[];
  calls: Claim[];
}

export function readKey(file: string): Key {
  const key: Key = { name: path.basename(file, '.key'), repos: [], endpoints: [], calls: [] };
  for (const [at, line] of fs.readFileSync(file, 'utf8').split('\n').entries()) {
    const [word = '', first = '', second = '', ...files] = line.trim().split(/\s+/);
    const repo = key.repos.at(-1)?.name;
    const claims = { serves: key.endpoints, maybe: key.endpoints, calls: key.calls, maycall: key.calls }[word];
    if (word === 'repo') key.repos.push({ name: path.basename(first).toLowerCase(), source: first, commit: second });
    else if (claims && repo) claims.push({ repo, method: first, route: second, files, isOptional: word.startsWith('may') });
    else if (word && !word.startsWith('#')) throw new Error(`${file}:${at + 1}: cannot read "${line}"`);
  }
  return key;
}
