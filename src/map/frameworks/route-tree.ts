import { parentOf } from '../../files/paths.js';
import { groupBy } from '../../support/collections.js';
import type { Invocation, Value } from '../code/values.js';
import type { Location } from '../facts.js';
import { type PathPart, wholePath } from './findings.js';
import type { RouterFramework } from './router-table.js';

export interface Route extends Location {
  methods: string[];
  path: string;
  /** Something that is only known at run time stands before the path. */
  isPartial?: boolean;
  handlers: Value[];
  call: Invocation;
}

/** One way from an application down to a router. */
interface Way {
  prefixes: string[];
  /** The files that mount it. */
  files: string[];
  isComplete: boolean;
}

const MOST_WAYS = 32;

export class Router {
  readonly framework: RouterFramework;
  /** An assumed router is known only by a parameter's type or name. */
  readonly kind: 'app' | 'router' | 'assumed';
  readonly routes: Route[] = [];
  prefix: PathPart = wholePath();
  /** It stands for one path, as Express's `route()` does. */
  isPath = false;
  children = 0;
  private readonly mounts: { parent: Router; prefix: PathPart; file: string; replacesPrefix: boolean }[] = [];
  private known: Way[] | undefined;

  constructor(framework: RouterFramework, kind: Router['kind']) {
    this.framework = framework;
    this.kind = kind;
  }

  mountOn(parent: Router, prefix: PathPart, file: string, replacesPrefix = false): void {
    if (parent === this) return;
    parent.children++;
    this.mounts.push({ parent, prefix, file, replacesPrefix });
  }

  get isMounted(): boolean {
    return this.mounts.length > 0;
  }

  ways(): Way[] {
    if (this.known) return this.known;
    const alone: Way = { prefixes: [this.prefix.path], files: [], isComplete: this.kind === 'app' && !this.prefix.isPartial };
    // Routers that are mounted on each other end here.
    this.known = [alone];
    const ways = this.mounts.flatMap(({ parent, prefix, file, replacesPrefix }) => {
      const own = replacesPrefix ? [prefix] : [prefix, this.prefix];
      return parent.ways().map((above) => ({
        prefixes: [...above.prefixes, ...own.map(({ path }) => path)],
        files: [...above.files, file],
        isComplete: above.isComplete && !own.some(({ isPartial }) => isPartial),
      }));
    });
    if (ways.length > 0) this.known = ways.sort((a, b) => Number(b.isComplete) - Number(a.isComplete)).slice(0, MOST_WAYS);
    return this.known;
  }
}

export interface PlacedRoute extends Way {
  route: Route;
  framework: RouterFramework;
}

/** Fastify's autoload mounts each file under the names of its folders. */
export function mountAutoloaded(
  routers: readonly Router[],
  autoloads: readonly { parent: Router; folder: string; prefix: string }[],
): void {
  for (const router of routers.filter(({ kind, isMounted }) => kind === 'assumed' && !isMounted)) {
    const file = router.routes[0]?.file ?? '';
    const folders = `/${parentOf(file)}/`;
    const autoload = autoloads.find(({ folder, parent }) => parent !== router && folders.includes(`/${folder}/`));
    const below = autoload && folders.slice(folders.indexOf(`/${autoload.folder}/`) + autoload.folder.length + 1);
    if (autoload) router.mountOn(autoload.parent, wholePath(`${autoload.prefix}${below?.replaceAll('/_', '/:')}`), file);
  }
}

/**
 * Each route under its full prefix. A function is explored alone as well as where it is called, so one
 * line can register a route several times: only the best-informed of those count.
 */
export function placeRoutes(routers: readonly Router[]): PlacedRoute[] {
  const lineOf = ({ call: { site } }: Route): string => `${site.file}:${site.line}`;
  const spelledOut = new Set(routers.flatMap(({ routes }) => routes.filter(({ isPartial }) => !isPartial).map(lineOf)));
  const placed = routers.flatMap((router) =>
    router.routes
      .filter((route) => !route.isPartial || !spelledOut.has(lineOf(route)))
      .flatMap((route) =>
        router
          .ways()
          .map((way) => ({ ...way, isComplete: way.isComplete && !route.isPartial, route, framework: router.framework })),
      ),
  );
  const rank = ({ isComplete, prefixes }: PlacedRoute): number =>
    isComplete ? Number.MAX_SAFE_INTEGER : prefixes.filter(Boolean).length;
  return [...groupBy(placed, ({ route }) => `${lineOf(route)} ${route.path}`).values()].flatMap((rivals) => {
    const best = rivals.reduce((most, rival) => Math.max(most, rank(rival)), 0);
    return rivals.filter((rival) => rank(rival) === best);
  });
}
