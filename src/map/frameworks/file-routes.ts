// Frameworks whose routes are their files' paths.
import { joinPath } from '../../files/paths.js';
import { positionOf } from '../../files/text.js';
import type { Machine } from '../code/machine.js';
import { force } from '../code/values.js';
import { HTTP_METHODS } from '../paths.js';
import type { DeclaredRoute } from './controllers.js';
import type { Handlers } from './handlers.js';
import type { Project } from './project.js';

/** The first group is the route. `exports` has a function for each method; otherwise one function takes them all. */
const CONVENTIONS = [
  { name: 'nextjs', file: /(?:^|\/)app\/((?:.*\/)?)route\.[jt]sx?$/, exports: true },
  { name: 'nextjs', file: /(?:^|\/)pages\/(api\/.*?)(?:\/index)?\.[jt]sx?$/, exports: false },
  { name: 'sveltekit', file: /(?:^|\/)src\/routes\/((?:.*\/)?)\+server\.[jt]s$/, exports: true },
];

export const isRouteFile = (file: string): boolean => CONVENTIONS.some((convention) => convention.file.test(file));

function basePathOf(file: string, project: Project): { path: string; sources: string[] } {
  const config = ['js', 'mjs', 'ts', 'cjs']
    .map((ending) => joinPath(project.moduleOf(file), `next.config.${ending}`))
    .find((name) => project.files.has(name));
  const path = config && /^[^/\n]*\bbasePath\s*:\s*['"`](\/[\w/.-]*)['"`]/m.exec(project.read(config) ?? '')?.[1];
  return config && path ? { path, sources: [config] } : { path: '', sources: [] };
}

export function fileRoutes(file: string, machine: Machine, handlers: Handlers, project: Project): DeclaredRoute[] {
  const inModule = file.slice(project.moduleOf(file).length);
  const convention = CONVENTIONS.find((candidate) => candidate.file.test(inModule));
  const folders = convention?.file.exec(inModule)?.[1]?.split('/') ?? [];
  if (!convention || folders.some((folder) => folder.startsWith('_'))) return [];
  const { source, names } = machine.modules.load(file, machine);
  const [base, code] = [basePathOf(file, project), project.read(file) ?? ''];
  const route = (method: string, exported: string, offset: number): DeclaredRoute => {
    const fn = handlers.functionIn(source.exports.get(exported));
    return {
      method,
      // `(group)` and `@slot` folders are no part of the URL.
      parts: [base.path, ...folders.filter((folder) => !/^(\(.*\)|@.*)$/.test(folder))],
      via: convention.name,
      file,
      line: positionOf(code, Math.max(0, offset)).line,
      handler: fn ? handlers.ofBody(fn) : {},
      sources: base.sources,
      isComplete: true,
    };
  };
  if (convention.exports) {
    const declaredAt = (method: string): number => code.search(new RegExp(`^export\\b[^(=]*?\\b${method}\\b`, 'm'));
    return HTTP_METHODS.filter((method) => source.exports.has(method)).map((method) => route(method, method, declaredAt(method)));
  }
  const common = force(names.get('module'));
  const isCommonJs = common.kind === 'object' && common.props.get('exports') !== names.get('exports');
  if (!source.exports.has('default') && !isCommonJs) return [];
  const tested = [...code.matchAll(/(?:\bmethod\s*[!=]==?|\bcase)\s*['"](GET|POST|PUT|PATCH|DELETE)['"]/g)];
  if (tested.length === 0) return [route('ANY', 'default', code.search(/^export default/m))];
  // One function serves them all, so which body goes with which method is not known.
  const routes = tested.map((match) => route(match[1] ?? '', 'default', match.index));
  return routes.length > 1 ? routes.map((each) => ({ ...each, handler: {} })) : routes;
}
