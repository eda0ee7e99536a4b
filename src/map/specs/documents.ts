// A specification's files, joined by their `$ref`s. Only files of the repo are opened, never a URL.
import path from 'node:path';
import { findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import { isMap, isScalar } from 'yaml';
import { parseJson, valueAt } from '../../files/json.js';
import { parentOf } from '../../files/paths.js';
import { parseYamlDocument } from '../../files/yaml.js';
import { isRecord } from '../../support/collections.js';

/** Specifications reuse a few anchors many times. */
const MOST_ALIASES = 10_000;
const MOST_HOPS = 30;

interface Parsed {
  document: unknown;
  offsetOf(keyPath: string[]): number;
}

function parse(text: string, file: string): Parsed {
  if (file.endsWith('.json')) {
    let tree: Node | undefined;
    let document: unknown;
    try {
      document = JSON.parse(text);
    } catch {
      document = parseJson(text, file);
    }
    const offsetOf = (keyPath: string[]): number => {
      tree ??= parseTree(text);
      const found = tree && findNodeAtLocation(tree, keyPath)?.parent?.offset;
      return found ?? (keyPath.length > 1 ? offsetOf(keyPath.slice(0, -1)) : 0);
    };
    return { document, offsetOf };
  }
  const yaml = parseYamlDocument(text, file);
  const offsetOf = (keyPath: string[]): number => {
    const parent = yaml.getIn(keyPath.slice(0, -1), true);
    const key = isMap(parent)
      ? parent.items.find((pair) => isScalar(pair.key) && pair.key.value === keyPath.at(-1))?.key
      : undefined;
    return isScalar(key) ? (key.range?.[0] ?? 0) : keyPath.length > 1 ? offsetOf(keyPath.slice(0, -1)) : 0;
  };
  return { document: yaml.toJS({ maxAliasCount: MOST_ALIASES }), offsetOf };
}

/** Starts each `$ref` with its file's path from the top of the repo, so that it means the same wherever it is met. */
function anchorReferences(document: unknown, file: string): void {
  const values = new Set([document]);
  for (const value of values) {
    if (typeof value !== 'object' || value === null) continue;
    for (const inner of Object.values(value)) if (typeof inner === 'object') values.add(inner);
    if (!isRecord(value) || typeof value.$ref !== 'string') continue;
    const [target = '', pointer = ''] = value.$ref.split('#');
    value.$ref = `${target ? path.posix.join(parentOf(file), target) : file}#${pointer}`;
  }
}

const keyOf = (step: string): string =>
  step
    .replace(/%([2-7][0-9a-f])/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    .replaceAll('~1', '/')
    .replaceAll('~0', '~');

export class SpecDocuments {
  /** The files that `$ref`s have led to since this was last cleared. */
  readonly visited: Set<string> = new Set();
  private readonly read: (file: string) => string | undefined;
  private readonly parsed = new Map<string, Parsed | undefined>();

  constructor(read: (file: string) => string | undefined) {
    this.read = read;
  }

  open(file: string): Parsed | undefined {
    if (!this.parsed.has(file)) {
      const text = this.read(file);
      const parsed = text === undefined ? undefined : parse(text, file);
      anchorReferences(parsed?.document, file);
      this.parsed.set(file, parsed);
    }
    return this.parsed.get(file);
  }

  dereference(value: unknown, hops: { left: number } = { left: MOST_HOPS }): unknown {
    if (!isRecord(value) || typeof value.$ref !== 'string') return value;
    const at = value.$ref.lastIndexOf('#');
    const file = value.$ref.slice(0, at);
    const opened = hops.left-- > 0 ? this.open(file) : undefined;
    if (opened) this.visited.add(file);
    const steps = value.$ref.slice(at).split('/').slice(1).filter(Boolean);
    const found = steps.reduce((holder, step) => valueAt(this.dereference(holder, hops), [keyOf(step)]), opened?.document);
    return this.dereference(found, hops);
  }
}
