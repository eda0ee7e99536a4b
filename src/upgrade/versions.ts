const numbersOf = (version: string): number[] => (/^\D*([\d.]+)/.exec(version)?.[1] ?? '').split('.').map(Number);

/** Compares dotted numbers. What follows them, such as `-beta.1` or `.windows.1`, does not count. */
export function isOlder(version: string, than: string): boolean {
  const [ours, theirs] = [numbersOf(version), numbersOf(than)];
  return (theirs.map((number, index) => (ours[index] ?? 0) - number).find(Boolean) ?? 0) < 0;
}
