// The texts that a call was given, as far as the run came to know them. Looking forces nothing, so it changes no fact.
import type { Invocation, Value } from '../code/values.js';

function partsOf(value: Value): Iterable<Value> {
  if (value.kind === 'lazy') return value.value ? [value.value] : [];
  if (value.kind === 'object') return value.props.values();
  return value.kind === 'list' ? value.items : value.kind === 'either' ? value.options : [];
}

export function describeArguments({ site, args, named }: Invocation): string {
  const values = new Set([...args, ...named.values()]);
  for (const value of values) for (const part of partsOf(value)) values.add(part);
  return JSON.stringify([site.file, site.line, [...values].flatMap((value) => (value.kind === 'text' ? [value.parts] : []))]);
}
