// What a repo's configuration says about its code.
import { parseAllDocuments } from 'yaml';
import { nameOf, parentOf } from '../../files/paths.js';
import { isRecord } from '../../support/collections.js';
import { LIMITS } from '../../support/limits.js';
import type { ResolverSource } from '../code/resolver.js';
import { fillIn, withName } from '../code/strings.js';
import { force, text, unknown, type Value } from '../code/values.js';

import { moduleFinder } from '../source/modules.js';

const SPRING_CONFIG = /(^|\/)(application|bootstrap)\.(properties|ya?ml)$/;

function flatten(value: unknown, key: string, depth = 0): [string, string][] {
  if (!isRecord(value)) return value === null || typeof value === 'object' ? [] : [[key, String(value)]];
  return depth > 20
    ? []
    : Object.entries(value).flatMap(([name, inner]) => flatten(inner, key ? `${key}.${name}` : name, depth + 1));
}

function readProperties(file: string, source: string): [string, string][] {
  if (file.endsWith('.properties'))
    return [...source.matchAll(/^\s*([\w.-]+)\s*[=:]\s*(.*?)\s*$/gm)].map(([, key = '', value = '']) => [key, value]);
  // Later documents are other profiles.
  const [document] = parseAllDocuments(source);
  try {
    return flatten(document?.toJS({ maxAliasCount: LIMITS.yamlAliases }), '');
  } catch {
    return [];
  }
}

/** Spring reads `context-path` and `contextPath` alike. */
const relaxed = (key: string): string => key.replace(/[-_]/g, '').toLowerCase();

export class Project {
  readonly read: (file: string) => string | undefined;
  readonly files: ReadonlySet<string>;
  readonly moduleOf: (file: string) => string;
  private readonly properties: { file: string; module: string; values: Map<string, string> }[];

  constructor({ files, read, manifests }: ResolverSource) {
    this.read = read;
    this.files = files;
    this.moduleOf = moduleFinder(manifests.map(({ folder }) => folder));
    const valuesIn = (file: string): Map<string, string> =>
      new Map(readProperties(file, read(file) ?? '').map(([key, value]) => [relaxed(key), value]));
    const resources = [...files].filter((file) => /(^|\/)resources\/.*\.(properties|ya?ml)$/.test(file));
    this.properties = [...files]
      .filter((file) => SPRING_CONFIG.test(file))
      .flatMap((file) => {
        const [module, values] = [this.moduleOf(file), valuesIn(file)];
        const profiles = (values.get('spring.profiles.active') ?? '').replace(/^\$\{[^:]*:|\}$/g, '').split(/\s*,\s*/);
        // The active profile's file, and the one that a config server in this repo keeps for the application, come first.
        const overrides = resources.filter((other) => {
          const stem = nameOf(other).replace(/\.\w+$/, '');
          const isProfile = parentOf(other) === parentOf(file) && profiles.some((profile) => stem === `application-${profile}`);
          return isProfile || stem === values.get('spring.application.name');
        });
        return [...overrides.map((other) => ({ file: other, module, values: valuesIn(other) })), { file, module, values }];
      });
  }

  /** The module whose Spring configuration a file runs under: that of the repo's only application, or else its own. */
  applicationOf(file: string): string {
    const [first] = this.properties;
    return first && this.properties.every(({ module }) => module === first.module) ? first.module : this.moduleOf(file);
  }

  property(key: string, file: string): { value: string; file: string } | undefined {
    const module = this.applicationOf(file);
    const found = this.properties.find((config) => config.module === module && config.values.has(relaxed(key)));
    return found && { value: found.values.get(relaxed(key)) ?? '', file: found.file };
  }

  /** The names under which Spring applications here register themselves. */
  applicationNames(): string[] {
    return this.properties
      .flatMap(({ values }) => values.get('spring.application.name') ?? [])
      .filter((name) => /^[\w.-]+$/.test(name));
  }

  /** Fills in Spring's `${key:default}`. */
  expand(written: string | undefined, file: string, depth = 0): Value | undefined {
    if (written === undefined) return undefined;
    return fillIn(text(written), /(\$\{(?:[^{}]|\{[^{}]*\})*\})/, (place) => {
      const [, key = '', fallback] = /^\$\{([^:]*)(?::(.*))?\}$/s.exec(place) ?? [];
      const value = depth < 4 ? this.expand(this.property(key, file)?.value ?? fallback, file, depth + 1) : undefined;
      return value ? withName(force(value), key) : unknown(key);
    });
  }
}
