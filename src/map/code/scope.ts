import type { Language } from './ir.js';
import type { Value } from './values.js';

export interface SourceFile {
  file: string;
  language: Language;
  exports: Map<string, Value>;
  /** Modules whose names it takes over. */
  includes: Value[];
}

export class Scope {
  readonly names: Map<string, Value> = new Map();
  readonly source: SourceFile;
  readonly parent: Scope | undefined;
  /** Its code may not run, and it has no names of its own. */
  isBranch = false;
  /** Looks for names that are not declared here, such as a Java class's fields. */
  fallback?: (name: string) => Value | undefined;

  /** The names that still hold what a caller gave. */
  private given: Set<string> | undefined;

  constructor(source: SourceFile, parent?: Scope) {
    this.source = source;
    this.parent = parent;
  }

  child(): Scope {
    return new Scope(this.source, this);
  }

  lookup(name: string): Value | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const found = scope.names.get(name) ?? scope.fallback?.(name);
      if (found) return found;
    }
    return undefined;
  }

  setGiven(name: string, isGiven: boolean): void {
    if (isGiven) this.given = (this.given ?? new Set<string>()).add(name);
    else this.given?.delete(name);
  }

  isGiven(name: string): boolean {
    return !!this.owner(name)?.scope.given?.has(name);
  }

  /** The scope that declares `name`, and whether a branch lies between. */
  owner(name: string): { scope: Scope; isConditional: boolean } | undefined {
    let isConditional = false;
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      if (scope.names.has(name)) return { scope, isConditional };
      isConditional ||= scope.isBranch;
    }
    return undefined;
  }
}
