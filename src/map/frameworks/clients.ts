// Finds HTTP requests, however many of a project's own functions stand between the caller and the library.
import { lastName } from '../code/ir.js';
import { rowFinder } from '../code/lookup.js';
import type { Machine } from '../code/machine.js';
import { looksLikePath, oneOf, plainText, textsOf } from '../code/strings.js';
import {
  callsBehind,
  force,
  type Invocation,
  isNothing,
  optionOf,
  optionsOf,
  peek,
  propOf,
  type Site,
  text,
  unknown,
  type Value,
} from '../code/values.js';
import type { Call } from '../facts.js';
import { HTTP_METHODS } from '../paths.js';
import { BASE_OPTIONS, CLIENT_NAME, HTTP_CLIENTS, NOT_HTTP } from './client-table.js';
import { methodsIn } from './findings.js';
import { readAddress } from './urls.js';

interface Sighting {
  call: Omit<Call, 'file' | 'line'>;
  chain: Site[];
}

const URL_OPTIONS = ['url', 'path', 'resource_path', 'endpoint', 'uri'];
const clientAt = rowFinder(HTTP_CLIENTS, ({ pattern }, path) => pattern.test(path));
const keyOf = (chain: Site[]): string => chain.map(({ file, line }) => `${file}:${line}`).join(' ');
const isOpen = ({ call }: Sighting): boolean => !!call.dynamic || call.method === 'ANY';

function baseOf(call: Invocation): Value | undefined {
  for (const step of [call, ...callsBehind(call.callee)]) {
    const isBuilder = BASE_OPTIONS.includes(step.name) || (step.name === 'create' && force(step.args[0]).kind !== 'object');
    const base = isBuilder ? step.args[0] : optionOf(step, ...BASE_OPTIONS);
    if (base && !isNothing(force(base))) return base;
  }
  return undefined;
}

export class Clients {
  private readonly sightings: Sighting[] = [];
  private readonly machine: Machine;

  constructor(machine: Machine) {
    this.machine = machine;
  }

  /** A value when the call is a request whose callee need not be followed. */
  call(call: Invocation): Value | undefined {
    if (call.decorated) return undefined;
    return this.ofLibrary(call) || this.ofDescription(call) || this.ofUntraced(call) ? unknown(call.name) : undefined;
  }

  add(via: string, methods: string[], url: Value, chain: Site[], base?: Value, hasBase = false): void {
    const options = textsOf(oneOf(optionsOf(url).filter((option) => !isNothing(option))));
    // A wrapper that passes a full URL through, and puts its base before any other, takes the second way with a path.
    const spelled = options.map(({ parts }) => parts.map((part) => (typeof part === 'string' ? part : '{}')).join(''));
    const urls = options.filter(
      (_, at) =>
        /^https?:/.test(spelled[at] ?? '') ||
        !spelled.some((other) => other !== spelled[at] && other.endsWith(spelled[at] ?? '')),
    );
    // `id ? 'PUT' : 'POST'` goes with `id ? one : other`.
    const isPaired = methods.length === urls.length;
    for (const [at, option] of urls.entries()) {
      if (/^(data|blob|file|mailto):/.test(String(option.parts[0]))) continue;
      const address = readAddress(option, base && textsOf(base)[0], hasBase);
      for (const method of isPaired ? methods.slice(at, at + 1) : methods)
        this.sightings.push({ call: { kind: 'http', method, ...address, via }, chain });
    }
  }

  /**
   * A request belongs to the innermost function in which both its method and its path are known. A
   * wrapper's own request is listed only when no caller was seen to complete it.
   */
  calls(): Call[] {
    const closed = new Map<string, Sighting[]>();
    const completed = new Set<string>();
    const seen = new Set(this.sightings.map(({ chain }) => keyOf(chain)));
    const tails = ({ chain }: Sighting): string[] => chain.slice(1).map((_, at) => keyOf(chain.slice(at + 1)));
    for (const sighting of this.sightings.filter((candidate) => !isOpen(candidate))) {
      closed.set(keyOf(sighting.chain), [...(closed.get(keyOf(sighting.chain)) ?? []), sighting]);
      for (const tail of [keyOf(sighting.chain), ...tails(sighting)]) completed.add(tail);
    }
    const calls: Call[] = [];
    for (const sighting of this.sightings) {
      const inner = tails(sighting)
        .flatMap((tail) => closed.get(tail) ?? [])
        .filter(({ call }) => call.method === sighting.call.method || isOpen(sighting));
      const [{ file, line } = { file: '', line: 0 }] = sighting.chain;
      // A caller that fills a parameter with whole segments, as in `${base}/${path}`, knows more than the wrapper.
      const same = inner.filter(
        ({ call }) => isOpen(sighting) || call.base || call.path.split('/').length === sighting.call.path.split('/').length,
      );
      for (const { call } of same)
        if (!call.host && sighting.call.path.endsWith(call.path)) Object.assign(call, mostInformed(call, sighting.call));
      const isExplained =
        isOpen(sighting) &&
        (completed.has(keyOf(sighting.chain)) || tails(sighting).some((tail) => seen.has(tail) && !completed.has(tail)));
      if (same.length === 0 && !isExplained) calls.push(Object.assign(sighting.call, { file, line }));
    }
    return calls;
  }

  private ofLibrary(call: Invocation): boolean {
    const { callee, args } = call;
    const client = callee.kind === 'foreign' && clientAt(callee.path);
    if (!client) return false;
    const verb = client.pattern.exec(callee.path)?.groups?.verb?.toUpperCase();
    const given = call.named.get('url') ?? args[client.url ?? 0];
    const compute = client.computes ? force(given) : undefined;
    const argument =
      compute?.kind === 'function'
        ? this.machine.invoke(compute, [text('')], call.chain)
        : compute?.kind === 'list'
          ? compute.items[0]
          : given;
    const request = callsBehind(force(argument)).find(({ name }) => name === 'Request');
    const url = propOf(argument, 'url') ?? request?.args[0] ?? argument;
    if (!url || (client.name === 'swr' && !optionsOf(url).some(looksLikePath))) return false;
    const options = force(force(argument).kind === 'object' ? argument : (request ?? call).args[1]);
    const chosen = callsBehind(callee).find(({ name }) => name === 'method')?.args[0];
    const written =
      call.named.get('method') ?? chosen ?? (client.method === undefined ? propOf(options, 'method') : args[client.method]);
    const isUnread = written
      ? !isNothing(force(written))
      : options.kind === 'unknown' || (options.kind === 'object' && !!options.open);
    const methods = verb ? [verb] : methodsIn(written);
    const via = /^(ky|got|superagent|ofetch|httpx|aiohttp)\b/.exec(callee.path)?.[1] ?? client.name;
    const isConfigured = client.name !== 'fetch' && client.name !== 'swr';
    this.add(via, methods.length > 0 ? methods : [isUnread ? 'ANY' : 'GET'], url, call.chain, baseOf(call), isConfigured);
    return true;
  }

  /** Generated clients describe a request as an object with a method and a URL, and hand it to their runtime. */
  private ofDescription(call: Invocation): boolean {
    const url = optionOf(call, ...URL_OPTIONS);
    if (!url || !optionsOf(peek(url)).some(looksLikePath) || optionOf(call, 'handler', 'component', 'element')) return false;
    const named = call.name.toUpperCase();
    const methods = HTTP_METHODS.includes(named) ? [named] : methodsIn(optionOf(call, 'method'));
    // A small wrapper of the project's own is followed instead, since it may add to the path.
    const isOwnWrapper =
      call.callee.kind === 'function' &&
      !/\{\w+\}/.test(plainText(url) ?? '') &&
      !/^_+|^call_api$|^param_serialize$/.test(call.name);
    if (methods.length === 0 || isOwnWrapper || /^(log|info|debug|warn|error|push|inject|register\w*|add\w*)$/.test(call.name))
      return false;
    this.add('generated client', methods, url, call.chain, undefined, true);
    return true;
  }

  /** A library that has no row, or a client that cannot be traced, still shows a method beside a path. */
  private ofUntraced(call: Invocation): boolean {
    const { callee, node, args, chain } = call;
    if ((callee.kind !== 'unknown' && callee.kind !== 'foreign') || args.some((arg) => peek(arg).kind === 'function'))
      return false;
    const isUrl = (value: Value | undefined): value is Value =>
      !!value &&
      peek(value).kind !== 'lazy' &&
      textsOf(value).some(
        (url) => looksLikePath(url) && (typeof url.parts[0] !== 'string' || /^(\/|https?:|(api|v\d)\/)/.test(url.parts[0])),
      );
    const [first, second] = args;
    const verb = (callee.name || call.name).replace(/^\$/, '').replace(/^del$/, 'delete').toUpperCase();
    const isNamed = node.fn.k === 'get' && CLIENT_NAME.test(lastName(node.fn.of));
    // Inside a wrapper, a path that its caller gave reaches a library.
    const isWrapped =
      chain.length > 1 &&
      callee.kind === 'foreign' &&
      (!!callee.from || /XMLHttpRequest/.test(callee.path)) &&
      !NOT_HTTP.test(callee.path);
    const send = (methods: string[], url: Value): boolean => {
      if (methods.length > 0) this.add('client', methods, url, chain, baseOf(call), true);
      return methods.length > 0;
    };
    if (HTTP_METHODS.includes(verb) && (isNamed || isWrapped)) {
      const url = [first && force(first), ...callsBehind(callee).map((earlier) => earlier.args[0])].find(isUrl);
      return !!url && send([verb], url);
    }
    if (!isWrapped && !(isNamed && call.name === 'request')) return false;
    if (isUrl(second) && first && peek(first).kind === 'text') return send(methodsIn(first), second);
    return isUrl(first) && send(methodsIn(optionOf(call, 'method')), first);
  }
}

/** A caller may know the start of a URL that the function only takes from its object. */
function mostInformed(inner: Sighting['call'], outer: Sighting['call']): Partial<Call> {
  return inner.base && (outer.host || outer.path !== inner.path || outer.base?.length)
    ? { path: outer.path, host: outer.host, base: outer.base }
    : {};
}
