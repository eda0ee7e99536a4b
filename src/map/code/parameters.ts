import type { Machine } from './machine.js';
import { scopeWithin, valueOfType } from './objects.js';
import type { Scope } from './scope.js';
import { firstWithValue } from './strings.js';
import { type FunctionValue, force, isNothing, lazy, NOTHING, unknown, type Value } from './values.js';

/** The scope in which a function's body runs. Without `args`, each parameter is any value of its type. */
export function bindParameters(
  fn: FunctionValue,
  args: Value[] | undefined,
  machine: Machine,
  named: Map<string, Value> = new Map(),
): Scope {
  const scope = fn.home && fn.self ? scopeWithin(fn.home, fn.self, machine).child() : fn.scope.child();
  const { receiver, params } = fn.node;
  if (receiver) scope.names.set(receiver.name, fn.self ?? unknown());
  const self = params.some((slot) => slot.isField) ? force(fn.self) : undefined;
  const isKeywordOnly = (at: number): boolean => params.some((slot, before) => slot.rest === 'list' && before < at);
  for (const [at, slot] of params.entries()) {
    const typical = (): Value =>
      machine.rules.injected(slot, scope) ??
      (slot.type ? valueOfType(machine.evaluate(slot.type, scope), slot.name, machine) : unknown(slot.name));
    let value = named.get(slot.name) ?? (args?.[at] && !isKeywordOnly(at) ? args[at] : undefined);
    if (slot.rest === 'list' && args) value = { kind: 'list', items: args.slice(at) };
    if (slot.rest === 'object') {
      const others = [...named].filter(([key]) => !params.some(({ name }) => name === key));
      value = { kind: 'object', props: new Map(others), open: !args };
    }
    const fallback = slot.value && (!value || isNothing(value)) ? machine.evaluate(slot.value, scope) : undefined;
    // An unknown argument says less than the parameter's own name and type.
    if (value?.kind === 'unknown' && !value.type) value = value.name && !slot.type ? value : typical();
    if (!args) value ??= fallback ? lazy(slot.name, true, () => firstWithValue(typical(), fallback)) : typical();
    value = (args && fallback) || value || NOTHING;
    scope.names.set(slot.name, value);
    if (args) scope.setGiven(slot.name, true);
    if (slot.isField && self?.kind === 'object') self.props.set(slot.name, value);
  }
  return scope;
}
