const MOST_REMEMBERED = 20_000;

/** Finds the first row that a name matches. Every call in a repo asks, and the same few names keep coming. */
export function rowFinder<Row>(
  rows: readonly Row[],
  matches: (row: Row, name: string) => unknown,
): (name: string) => Row | undefined {
  const known = new Map<string, Row | undefined>();
  return (name) => {
    if (known.size > MOST_REMEMBERED) known.clear();
    if (!known.has(name))
      known.set(
        name,
        rows.find((row) => matches(row, name)),
      );
    return known.get(name);
  };
}
