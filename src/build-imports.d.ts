// Imports that scripts/build/ resolves. Vitest understands them too.

/** The ajv validator of a JSON schema, compiled at build time. */
declare module '*.schema.json?validator' {
  const validate: import('./files/schema.js').Validator;
  export default validate;
}

interface ImportMeta {
  /** Vite's glob import: the modules that match, keyed by path, in path order. One `*` per pattern. */
  glob<Module>(pattern: string): Record<string, () => Promise<Module>>;
  glob<Module>(pattern: string, options: { eager: true }): Record<string, Module>;
}

declare const PACKAGE_VERSION: string;
