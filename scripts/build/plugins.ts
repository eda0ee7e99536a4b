import fs from 'node:fs';
import path from 'node:path';
import type { Plugin } from 'esbuild';
import { expandStar, PROJECT } from './project.js';
import { compileValidator } from './schemas.js';
import { groupImports } from './shared-chunks.js';

const GLOB_CALL = /import\.meta\.glob(?:<[^(]*>)?\(\s*'([^']+)',?\s*(\{\s*eager: true,?\s*\})?,?\s*\)/g;

function expandGlobs(source: string, folder: string): string {
  const imports: string[] = [];
  const expanded = source.replace(GLOB_CALL, (_call, pattern: string, eager: string | undefined) => {
    const entries = expandStar(folder, pattern).map((file) => {
      const quoted = JSON.stringify(file);
      if (!eager) return `${quoted}: () => import(${quoted})`;
      imports.push(`import * as globbed${imports.length} from ${quoted};`);
      return `${quoted}: globbed${imports.length - 1}`;
    });
    return `({ ${entries.join(', ')} })`;
  });
  return `${expanded}\n${imports.join('\n')}`;
}

/** Resolves the imports that src/build-imports.d.ts declares, and adds those that shape the chunks. */
export const buildImports: Plugin = {
  name: 'build-imports',
  setup(build): void {
    build.onLoad({ filter: /\.ts$/ }, ({ path: file }) => {
      const source = fs.readFileSync(file, 'utf8');
      return { contents: expandGlobs(source, path.dirname(file)) + groupImports(file, source), loader: 'ts' };
    });
    build.onLoad({ filter: /\.schema\.json$/ }, ({ path: file, suffix }) =>
      suffix === '?validator' ? { contents: compileValidator(file), resolveDir: PROJECT } : undefined,
    );
  },
};

/** Large modules that our dependencies import and we never use, with what stands in for each. */
const UNUSED: Record<string, string> = {
  // We ask Plop's questions ourselves.
  inquirer: 'export default { registerPrompt() {} };',
  // Handlebars has a simple stand-in of its own.
  'source-map': 'export {};',
  // A private copy of ajv, which only elicitation needs.
  '@modelcontextprotocol/server/_shims':
    "export { default as process } from 'node:process'; export class DefaultJsonSchemaValidator {}",
  // We parse .proto files and never encode a message. protobufjs does without 64-bit numbers.
  long: 'module.exports = null;',
};

/** The files of protobufjs that encode and decode messages. */
const WIRE_FORMAT =
  /protobufjs[\\/]src[\\/]((reader|writer)(_buffer)?|encoder|decoder|verifier|converter|wrappers|util[\\/]float)\.js$/;

export const withoutUnusedParts: Plugin = {
  name: 'without-unused-parts',
  setup(build): void {
    const filter = new RegExp(`^(${Object.keys(UNUSED).join('|')})$`);
    build.onResolve({ filter }, ({ path: name }) => ({ path: name, namespace: 'omitted' }));
    build.onLoad({ filter: /./, namespace: 'omitted' }, ({ path: name }) => ({ contents: UNUSED[name] }));
    build.onLoad({ filter: WIRE_FORMAT }, () => ({ contents: 'exports._configure = () => {};' }));
  },
};

/** The connectors ship as readable files in the assets, so the runtime imports those and bundles no second copy. */
export const connectorsFromAssets: Plugin = {
  name: 'connectors-from-assets',
  setup(build): void {
    build.onResolve({ filter: /\/\.ai\/connectors\// }, ({ path: specifier }) => ({
      path: specifier.replace(/^.*(\/\.ai\/.*)\.[jt]s$/, './assets$1.mjs'),
      external: true,
    }));
  },
};
