import { type BuildOptions, build, type Metafile } from 'esbuild';
import { buildImports, withoutUnusedParts } from './plugins.js';
import { PROJECT, RUNTIME, readJson } from './project.js';

/** Bundled CommonJS packages call `require` for Node's own modules. */
const REQUIRE = "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);";

/** Splits the code into flat chunks, so that a command loads only what it uses. */
export async function bundle(overrides: BuildOptions = {}): Promise<Metafile> {
  const { metafile } = await build({
    absWorkingDir: PROJECT,
    entryPoints: {
      index: 'src/index.ts',
      cli: 'src/cli/main.ts',
      metarepo: 'src/cli/bin-metarepo.ts',
      'create-metarepo': 'src/cli/bin-create.ts',
      packages: 'src/workspace/on-demand.ts',
      'run-husky': 'src/hooks/run-husky.ts',
    },
    outdir: RUNTIME,
    outExtension: { '.js': '.mjs' },
    chunkNames: 'c-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    alias: { handlebars: 'handlebars/dist/cjs/handlebars.js' },
    minify: true,
    lineLimit: 500,
    legalComments: 'none',
    banner: { js: REQUIRE },
    define: { PACKAGE_VERSION: JSON.stringify(readJson('package.json').version) },
    plugins: [buildImports, withoutUnusedParts],
    logLevel: 'warning',
    ...overrides,
    metafile: true,
  });
  return metafile as Metafile;
}
