// Paths inside a workspace are relative to its root and use `/`. The root itself is ''.

export function parentOf(file: string): string {
  return file.slice(0, Math.max(0, file.lastIndexOf('/')));
}

export function nameOf(file: string): string {
  return file.slice(file.lastIndexOf('/') + 1);
}

export function joinPath(...parts: string[]): string {
  return parts.filter(Boolean).join('/');
}

/** 'a/b/c' gives ['a', 'a/b']. */
export function ancestorsOf(file: string): string[] {
  const ancestors: string[] = [];
  for (let folder = parentOf(file); folder; folder = parentOf(folder)) ancestors.unshift(folder);
  return ancestors;
}

/** Whether `file` is `folder` or lies below it. */
export function isWithin(file: string, folder: string): boolean {
  return folder === '' || `${file}/`.startsWith(`${folder}/`);
}

/** The way from `folder` back up to the root: '' or '../../'. */
export function upToRoot(folder: string): string {
  return folder ? '../'.repeat(folder.split('/').length) : '';
}

/** Drops `.` and empty segments, and turns `\` into `/`. Check `pathProblem` first. */
export function normalizePath(written: string): string {
  return joinPath(...written.split(/[\\/]/).filter((segment) => segment !== '.'));
}

/** Why a path that a user or a repo supplied may not be written to, if there is a reason. */
export function pathProblem(written: string): string | undefined {
  if (/^([\\/]|[a-z]:|~([\\/]|$))/i.test(written)) return 'is absolute, so it leaves the workspace';
  if (/\p{Cc}/u.test(written)) return 'holds a control character';
  for (const segment of written.split(/[\\/]/)) {
    if (/^\.\.[. ]*$/.test(segment)) return 'uses "..", so it can leave the workspace';
    // macOS and Windows also read these spellings as .git.
    if (/^(\.git|git~1)[. ]*(:|$)/i.test(segment.replace(/\p{Cf}/gu, ''))) return 'enters .git';
  }
  return undefined;
}

/** Paths with one key are the same file on macOS and Windows. */
export function collisionKey(file: string): string {
  return file
    .normalize('NFC')
    .toLowerCase()
    .replace(/[. ]+(?=\/|$)/g, '');
}
