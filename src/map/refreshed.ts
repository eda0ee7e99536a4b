// A refresh after a pull may not change a tracked file, so what it learns is kept on this machine.
import { hashOf } from '../files/text.js';
import { LocalState } from '../workspace/local-state.js';
import { type MapIndex, readMapIndex } from './store.js';

/** `supersedes` is the fingerprint of the index in docs/map that `edges` are newer than. */
const state = new LocalState<{ supersedes: string; edges: MapIndex['edges'] }>('map-edges', { supersedes: '', edges: [] });

/** The stored index, with the newer edges of a refresh if there has been one since. */
export function currentIndex(root: string): MapIndex | undefined {
  const stored = readMapIndex(root);
  if (!stored) return undefined;
  const { supersedes, edges } = state.read(root);
  return supersedes === hashOf(JSON.stringify(stored)) ? { ...stored, edges } : stored;
}

export function rememberEdges(root: string, stored: MapIndex, edges: MapIndex['edges']): void {
  state.write(root, { supersedes: hashOf(JSON.stringify(stored)), edges });
}
