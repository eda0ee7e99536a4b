import picomatch from 'picomatch';

/** As in .gitignore, a glob with no slash matches at any depth, and a folder stands for all that is in it. Case is ignored. */
export function fileMatcher(globs: readonly string[]): (file: string) => boolean {
  const anchored = globs.map((glob) => (/\/./.test(glob) ? glob : `**/${glob}`).replace(/^\.?\/|\/$/g, ''));
  return picomatch(
    anchored.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true, nocase: true, nonegate: true },
  );
}
