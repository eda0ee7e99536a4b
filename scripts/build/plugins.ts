import fs from 'node:fs';
import path from 'node:path';
import type { Plugin } from 'esbuild';
import { expandStar, PROJECT } from './project.js';
import { compileValidator } from './schemas.js';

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

/** Resolves the imports that src/build-imports.d.ts declares. */
export const buildImports: Plugin = {
  name: 'build-imports',
  setup(build): void {
    build.onLoad({ filter: /\.ts$/ }, ({ path: file }) => {
      const source = fs.readFileSync(file, 'utf8');
      return source.includes('import.meta.glob')
        ? { contents: expandGlobs(source, path.dirname(file)), loader: 'ts' }
        : undefined;
    });
    build.onLoad({ filter: /\.schema\.json$/ }, ({ path: file, suffix }) =>
      suffix === '?validator' ? { contents: compileValidator(file), resolveDir: PROJECT } : undefined,
    );
  },
};

/** node-plop imports inquirer, which is large. We ask Plop's questions ourselves. */
export const withoutInquirer: Plugin = {
  name: 'without-inquirer',
  setup(build): void {
    build.onResolve({ filter: /^inquirer$/ }, () => ({ path: 'inquirer', namespace: 'omitted' }));
    build.onLoad({ filter: /./, namespace: 'omitted' }, () => ({ contents: 'export default { registerPrompt() {} };' }));
  },
};
