// Follows routers from where they are made to where they are mounted.
import { lastName } from '../code/ir.js';
import { rowFinder } from '../code/lookup.js';
import type { Machine } from '../code/machine.js';
import { findMethod, typicalInstance } from '../code/objects.js';
import { plainText, textsOf } from '../code/strings.js';
import {
  callsBehind,
  type Foreign,
  force,
  foreign,
  type Invocation,
  itemsOf,
  type Known,
  optionOf,
  optionsOf,
  peek,
  propOf,
  type Value,
} from '../code/values.js';
import { HTTP_METHODS } from '../paths.js';
import { methodsIn, pathsOf, plainTexts, prefixesOf, wholePath } from './findings.js';
import { type Route, Router } from './route-tree.js';
import { EXPRESS, FASTIFY, FLASK, NET_HTTP, type Operation, ROUTER_FRAMEWORKS, type RouterFramework } from './router-table.js';

type Of<Is extends Operation['is']> = Extract<Operation, { is: Is }>;

/** What people call a router that arrives as a parameter with no type. */
const ROUTER_NAME = /^(app|application|server|fastify|instance|\w*[rR]outer|routes?)$/;

const makerAt = rowFinder(ROUTER_FRAMEWORKS, ({ app, router }, path) => app?.test(path) || router?.test(path));

export class Routers {
  readonly all: Router[] = [];
  /** Folders that Fastify's autoload turns into prefixes. */
  readonly autoloads: { parent: Router; folder: string; prefix: string }[] = [];
  private readonly handles = new WeakMap<Value, Router>();
  private readonly assumed = new WeakMap<Value, Router>();
  private readonly machine: Machine;
  private defaultMux: Router | undefined;

  constructor(machine: Machine) {
    this.machine = machine;
  }

  call(call: Invocation): Value | undefined {
    const { callee, name } = call;
    const path = callee.kind === 'foreign' ? callee.path : '';
    const made = path && makerAt(path);
    if (made) return this.create(made, call, !!made.app?.test(path));
    if (/^net\/http\.Handle(Func)?$/.test(path)) {
      this.defaultMux ??= this.add(NET_HTTP, 'app');
      return this.handlePattern(this.defaultMux, call);
    }
    const receiver = call.receiver && force(call.receiver);
    const router = receiver && (this.routerOf(receiver) ?? this.assume(receiver, call));
    const operation = router && Object.hasOwn(router.framework.operations, name) && router.framework.operations[name];
    return router && operation && callee.kind !== 'function' ? this.operate(router, operation, call) : undefined;
  }

  typed(instance: Foreign): Value | undefined {
    const framework = ROUTER_FRAMEWORKS.find(({ type }) => type.test(instance.path));
    return framework && this.handle(this.add(framework, 'assumed'));
  }

  /** A subclass of a router, made with the options of its base. */
  inherit(base: Foreign, call: Invocation): Value | undefined {
    const framework = makerAt(base.path);
    return framework && this.create(framework, call, !!framework.app?.test(base.path));
  }

  /** A factory's router is a new one for each caller, with the routes that the factory gave it. */
  reused(result: Value): Value {
    const template = this.handles.get(peek(result));
    if (template?.kind !== 'router' || template.routes.length + template.children > 0) return result;
    const copy = this.add(template.framework, 'router');
    copy.prefix = template.prefix;
    return this.handle(copy);
  }

  private add(framework: RouterFramework, kind: Router['kind']): Router {
    const router = new Router(framework, kind);
    this.all.push(router);
    return router;
  }

  private handle(router: Router): Foreign {
    const value = { ...foreign(`${router.framework.name} router`), state: router };
    this.handles.set(value, router);
    return value;
  }

  private routerOf(value: Known): Router | undefined {
    if (value.kind === 'module') return this.routerOf(force(value.main?.()));
    if (value.kind === 'either')
      return optionsOf(value)
        .map((option) => this.handles.get(option))
        .find(Boolean);
    const inherited = value.kind === 'object' ? value.props.get('') : undefined;
    return this.handles.get(inherited ? force(inherited) : value);
  }

  private create(framework: RouterFramework, call: Invocation, isApp: boolean): Value {
    const router = this.add(framework, isApp ? 'app' : 'router');
    const { prefixOption } = framework;
    [router.prefix = wholePath()] = prefixesOf((prefixOption && optionOf(call, prefixOption, 'prefix')) || undefined);
    // Flask-RESTful's Api is given what it belongs to.
    const owner = call.name === 'Api' ? this.routerOf(force(call.args[0])) : undefined;
    if (owner) router.mountOn(owner, wholePath(), call.site.file);
    return this.handle(router);
  }

  private assume(receiver: Known, call: Invocation): Router | undefined {
    const isOpaque =
      receiver.kind === 'unknown' || (receiver.kind === 'foreign' && !receiver.state && !receiver.path.includes('('));
    if (!isOpaque || call.node.fn.k !== 'get') return undefined;
    const name = lastName(call.node.fn.of);
    const isRouting = /^(get|post|put|patch|delete|all|route|use|register)$/.test(call.name);
    if (!isRouting || (!call.decorated && (!ROUTER_NAME.test(name) || !/\.[cm]?[jt]s$/.test(call.site.file)))) return undefined;
    if (call.decorated && !plainText(call.args[0])?.startsWith('/')) return undefined;
    const last = force(call.args.at(-1));
    if (!call.decorated && !/^(route|use|register)$/.test(call.name) && last.kind === 'object') return undefined;
    const isFastify =
      /^(fastify|instance)$/.test(name) || call.name === 'register' || (call.name === 'route' && last.kind === 'object');
    const router = this.assumed.get(receiver) ?? this.add(call.decorated ? FLASK : isFastify ? FASTIFY : EXPRESS, 'assumed');
    this.assumed.set(receiver, router);
    return router;
  }

  private operate(router: Router, operation: Operation, call: Invocation): Value {
    switch (operation.is) {
      case 'route':
        this.route(router, operation, call);
        break;
      case 'mount':
        this.mount(router, operation, call);
        break;
      case 'group':
      case 'path':
        return this.group(router, operation, call);
      case 'handle':
        return this.handlePattern(router, call);
      case 'methods': {
        const last = router.routes.at(-1);
        if (last) last.methods = call.args.flatMap(methodsIn);
        break;
      }
      case 'resource':
        for (const path of call.args.slice(1).flatMap(plainTexts)) this.routeClass(router, path, force(call.args[0]), call);
        break;
    }
    return this.handle(router);
  }

  private addRoute(router: Router, route: Pick<Route, 'methods' | 'path' | 'handlers' | 'isPartial'>, call: Invocation): void {
    // A project's own helper registers the route, but the line that matters is the one that spells the path.
    const { file, line } = call.chain.findLast((site) => site.hasText) ?? call.site;
    router.routes.push({ ...route, file, line, call });
  }

  private route(router: Router, { method, methodArgument, otherwise }: Of<'route'>, call: Invocation): void {
    const args = call.args.slice(methodArgument === undefined ? 0 : methodArgument + 1);
    const [first] = args;
    const written = router.isPath
      ? undefined
      : (call.named.get('path') ?? call.named.get('rule') ?? propOf(first, 'url', 'path') ?? first);
    const given = call.decorated ?? optionOf(call, 'handler', 'endpoint', 'view_func');
    const handlers = given && force(given).kind !== 'text' ? [given] : args.slice(router.isPath ? 0 : 1);
    // `app.get('port')` reads a setting.
    if (handlers.length === 0) return;
    const listed = method
      ? [method]
      : methodsIn(methodArgument === undefined ? optionOf(call, 'methods', 'method') : call.args[methodArgument]);
    const methods = listed.length > 0 ? listed : [otherwise ?? 'ANY'];
    const view = call.node.named?.find(([key]) => key === 'view_func')?.[1];
    const viewClass =
      view?.k === 'call' && view.fn.k === 'get' && view.fn.name === 'as_view' ? call.named.get('view_func') : undefined;
    for (const { path, isPartial } of router.isPath ? [{ path: '', isPartial: false }] : pathsOf(written)) {
      const cls = viewClass && callsBehind(force(viewClass))[0]?.receiver;
      if (cls) this.routeClass(router, path, force(cls), call);
      else this.addRoute(router, { methods, path, handlers, isPartial }, call);
    }
  }

  private routeClass(router: Router, path: string, cls: Known, call: Invocation): void {
    if (cls.kind !== 'class') return;
    for (const method of HTTP_METHODS) {
      const handler = findMethod(cls, method.toLowerCase(), typicalInstance(cls, this.machine), this.machine);
      if (handler) this.addRoute(router, { methods: [method], path, handlers: [handler] }, call);
    }
  }

  /** The routers in a value, seen through lists and through middleware that wraps them. */
  private routersIn(value: Value | undefined, prefix = '', depth = 0): { router: Router; prefix: string }[] {
    return itemsOf(value).flatMap((item) => {
      const router = this.routerOf(item);
      if (router) return [{ router, prefix }];
      const call = item.kind === 'foreign' && depth < 4 ? item.call : undefined;
      const stripped = call?.name === 'StripPrefix' ? (plainText(call.args[0]) ?? '') : '';
      return (call?.args ?? []).flatMap((arg) =>
        peek(arg).kind === 'lazy' ? [] : this.routersIn(arg, prefix + stripped, depth + 1),
      );
    });
  }

  private mount(parent: Router, { prefixOption, replacesPrefix }: Of<'mount'>, call: Invocation): void {
    const [first] = call.args;
    const start = itemsOf(first)[0];
    const isPath =
      !prefixOption &&
      call.args.length > 1 &&
      (start?.kind === 'text' || start?.kind === 'either' || (start?.kind === 'foreign' && /env\./.test(start.path)));
    const written = prefixOption ? call.named.get(prefixOption) : isPath ? first : undefined;
    for (const { router } of [...call.args, ...call.named.values()].flatMap((arg) => this.routersIn(arg))) {
      for (const prefix of prefixesOf(written)) router.mountOn(parent, prefix, call.site.file, replacesPrefix && !!written);
    }
  }

  private group(parent: Router, operation: Of<'group' | 'path'>, call: Invocation): Value {
    const option = operation.is === 'group' ? operation.prefixOption : undefined;
    const args = call.args.map(force).map((arg) => (arg.kind === 'module' ? force(arg.main?.()) : arg));
    const [first] = args;
    const written = option ? propOf(args[1], option) : first?.kind === 'function' ? undefined : first;
    const child = this.add(parent.framework, 'router');
    child.isPath = operation.is === 'path';
    for (const prefix of prefixesOf(written)) child.mountOn(parent, prefix, call.site.file);
    if (first?.kind === 'foreign' && /autoload/i.test(first.path)) {
      const folder = textsOf(propOf(args[1], 'dir'))[0]?.parts.at(-1);
      const prefix = plainText(propOf(propOf(args[1], 'options'), 'prefix')) ?? '';
      if (typeof folder === 'string') this.autoloads.push({ parent, folder: folder.replace(/^[./]+|\/$/g, ''), prefix });
    }
    const setUp = args.find((arg) => arg.kind === 'function');
    const takesRouter = option || (/^(Route|Group)$/.test(call.name) && parent.framework.name === 'chi');
    if (setUp && takesRouter) this.machine.invoke(setUp, [this.handle(child), ...args.slice(1, option ? 2 : 1)], call.chain);
    return this.handle(option ? parent : child);
  }

  private handlePattern(parent: Router, call: Invocation): Value {
    const [pattern, handler] = call.args;
    const mounted = this.routersIn(handler);
    for (const { router, prefix } of mounted) router.mountOn(parent, wholePath(prefix), call.site.file);
    const isFiles = callsBehind(force(handler)).some(({ name, args }) =>
      [name, ...args.map((arg) => callsBehind(force(arg))[0]?.name)].includes('FileServer'),
    );
    for (const { path: written, isPartial } of mounted.length > 0 || isFiles ? [] : pathsOf(pattern)) {
      const [, method = 'ANY', path = ''] = /^(?:([A-Z]+)\s+)?[^/]*(.*)$/s.exec(written) ?? [];
      this.addRoute(parent, { methods: [method], path, isPartial, handlers: handler ? [handler] : [] }, call);
    }
    return this.handle(parent);
  }
}
