export interface Waves<Item> {
  /** Each item comes after all that it depends on. */
  waves: Item[][];
  /** When some items cannot be ordered, one cycle among them, with its first item repeated at the end. */
  cycle?: Item[];
}

/** Orders `items`. A dependency outside them is followed, so that what lies beyond it still counts. */
export function orderInWaves<Item>(items: readonly Item[], dependenciesOf: (item: Item) => readonly Item[]): Waves<Item> {
  const waiting = new Set(items);
  for (const item of waiting) for (const dependency of dependenciesOf(item)) waiting.add(dependency);
  const wanted = new Set(items);
  const blockerOf = (item: Item): Item | undefined => dependenciesOf(item).find((dependency) => waiting.has(dependency));
  const waves: Item[][] = [];
  for (;;) {
    const ready = [...waiting].filter((item) => blockerOf(item) === undefined);
    if (ready.length === 0) break;
    for (const item of ready) waiting.delete(item);
    const wave = ready.filter((item) => wanted.has(item));
    if (wave.length > 0) waves.push(wave);
  }
  const trail: Item[] = [];
  for (let [item] = waiting; item !== undefined; item = blockerOf(item)) {
    if (trail.includes(item)) return { waves, cycle: [...trail.slice(trail.indexOf(item)), item] };
    trail.push(item);
  }
  return { waves };
}
