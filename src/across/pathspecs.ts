import { normalizePath } from '../files/paths.js';
import type { Registry, Repo } from '../workspace/registry.js';

/**
 * The paths that a user gave, as one repo should read them. One that starts with a repo's folder, as `grep`
 * prints them, is for that repo alone. Any other is taken in every repo. Undefined when none is for this one.
 */
export function pathspecsFor({ repos }: Registry, repo: Repo, paths: readonly string[]): string[] | undefined {
  const mine = paths.flatMap((written) => {
    const path = normalizePath(written);
    const [owner] = repos
      .filter((known) => `${path}/`.startsWith(`${known.path}/`))
      .sort((a, b) => b.path.length - a.path.length);
    if (!owner) return written;
    return owner === repo ? path.slice(repo.path.length + 1) || '.' : [];
  });
  return mine.length === 0 && paths.length > 0 ? undefined : mine;
}
