// Fails when an import points up the layers or closes a cycle.
import { isAbsolute } from 'node:path';
import { bundle } from './build/bundle.js';

/** From the bottom. Every folder not named here is a capability. */
const LAYERS = ['src/support/', 'src/files/', 'src/git/', 'src/workspace/', 'capabilities', 'src/index.ts', 'src/cli/'];

function layerOf(file: string): number {
  const index = LAYERS.findIndex((layer) => file.startsWith(layer));
  return index >= 0 ? index : LAYERS.indexOf('capabilities');
}

const isOurs = (file: string): boolean => file.endsWith('.ts') && !file.includes('node_modules');
const { inputs } = await bundle({ write: false });
// Absolute imports are the build's own.
const importsOf = (file: string) =>
  (inputs[file]?.imports ?? []).filter(({ path, original }) => isOurs(path) && !isAbsolute(original ?? ''));
const faults: string[] = [];
const cleared = new Set<string>();

function visit(file: string, trail: string[]): void {
  if (trail.includes(file)) faults.push(`cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`);
  if (trail.includes(file) || cleared.has(file)) return;
  for (const { path } of importsOf(file)) {
    if (layerOf(path) > layerOf(file)) faults.push(`upward import: ${file} -> ${path}`);
    visit(path, [...trail, file]);
  }
  cleared.add(file);
}

for (const file of Object.keys(inputs).filter(isOurs)) visit(file, []);
console.log(faults.length > 0 ? faults.join('\n') : `Imports of ${cleared.size} files point down, with no cycles.`);
process.exitCode = faults.length > 0 ? 1 : 0;
