// Spring's functional routes: `route(GET("/users"), handler)`, joined by `and` and placed by `nest`.
import { callsBehind, force, type Invocation, type Value } from '../code/values.js';
import { HTTP_METHODS } from '../paths.js';
import { type PathPart, pathsOf } from './findings.js';

export const SPRING_FUNCTION: RegExp = /\.RouterFunctions\.(route|nest)$/;

/** What a predicate such as `GET("/users").and(accept(JSON))` asks of a request. */
export function readPredicate(predicate: Value | undefined): { method?: string; paths: PathPart[] } {
  const withOperands = (call: Invocation): Invocation[] =>
    call.name === 'and' ? callsBehind(force(call.args[0])).flatMap(withOperands) : [call];
  const tests = callsBehind(force(predicate)).flatMap(withOperands);
  const placing = tests.find(({ name }) => name === 'path' || HTTP_METHODS.includes(name));
  return { method: tests.find(({ name }) => HTTP_METHODS.includes(name))?.name, paths: placing ? pathsOf(placing.args[0]) : [] };
}
