/** The line of an ignore file that matches exactly this path from the root. */
export function ignorePattern(file: string): string {
  return `/${file.replace(/[\\*?[\]]| $/g, '\\$&')}`;
}

export function pathOfIgnorePattern(pattern: string): string {
  return pattern.slice(1).replace(/\\(.)/g, '$1');
}
