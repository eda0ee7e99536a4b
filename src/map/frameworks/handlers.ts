// What a route's handler takes and gives.

import { type FunctionNode, lastName, type Node } from '../code/ir.js';
import type { Machine } from '../code/machine.js';
import { isSchema } from '../code/schema-trees.js';
import { plainText } from '../code/strings.js';
import { TypeReader } from '../code/type-trees.js';
import {
  callsBehind,
  type Foreign,
  type FunctionValue,
  force,
  foreign,
  type Invocation,
  itemsOf,
  type Known,
  optionOf,
  optionsOf,
  peek,
  propOf,
  unknown,
  type Value,
} from '../code/values.js';
import { type Tree, UNREAD, unionOf } from '../shape.js';
import { jsonSchemaTree } from '../specs/json-schema.js';
import { subjectOf } from './findings.js';

export interface HandlerFacts {
  name?: string;
  file?: string;
  request?: Tree;
  response?: Tree;
}

/** The body of the request that is being handled. */
const BODY = /^(request\.(body|json\(\)|get_json\(\))|flask\.request\.(json|get_json\(\)))$/;
const DECODING = /^request\.(Should|Must)?Bind(JSON|BodyWithJSON)?$|json\.NewDecoder\(\)\.Decode$|render\.(Bind|DecodeJSON)$/;
/** How a handler sends a body, which is the last argument, or with `first` the first. */
const SENDING: { pattern: RegExp; first?: boolean }[] = [
  { pattern: /^response(\.(status|code|type|header|set)\(\))*\.(json|send)$/, first: true },
  { pattern: /(^|\.)(Next)?Response\.json$|^flask\.jsonify$/, first: true },
  { pattern: /^request\.(Indented|Pure)?JSON$|json\.NewEncoder\(\)\.Encode$|render\.JSON$/ },
];
const SUCCESS = /^(2\d\d|Status(OK|Created|Accepted)|OK|CREATED|ACCEPTED|HTTP_2\d\d\w*)$/;

function isFailure(status: Value | undefined): boolean {
  const known = status && force(status);
  const spelled = known?.kind === 'literal' ? known.text : known?.kind === 'foreign' ? known.name : '';
  return /^(\d{3}|Status[A-Z]\w+|[A-Z_\d]{4,})$/.test(spelled) && !SUCCESS.test(spelled);
}

const isErrorBody = (body: Value): boolean => !!propOf(body, 'error', 'errors') && !propOf(body, 'data');

/** A JSON Schema that is written as an object in code. */
function plainData(value: Value | undefined, depth = 0): unknown {
  const known = force(value);
  if (depth > 12) return undefined;
  if (known.kind === 'list') return known.items.map((item) => plainData(item, depth + 1));
  if (known.kind !== 'object') return plainText(known);
  return Object.fromEntries([...known.props].map(([key, item]) => [key, plainData(item, depth + 1)]));
}

interface Exchange {
  types: Value[];
  decoded: Value[];
  fields: Set<string>;
  bodies: Value[];
  hasFailed: boolean;
}

export class Handlers {
  readonly requests: TypeReader;
  readonly responses: TypeReader;
  private readonly machine: Machine;
  private readonly known = new Map<FunctionValue | FunctionNode, HandlerFacts>();
  private exchange: Exchange | undefined;

  constructor(machine: Machine) {
    this.machine = machine;
    this.requests = new TypeReader(machine, 'request');
    this.responses = new TypeReader(machine, 'response');
  }

  get isProbing(): boolean {
    return !!this.exchange;
  }

  call(call: Invocation): void {
    const { exchange } = this;
    if (!exchange) return;
    const { args, name, callee } = call;
    const subject = subjectOf(call);
    const [first, last] = [args[0], args.at(-1)];
    if (DECODING.test(subject) && last) exchange.decoded.push(last);
    if (name === 'get' && call.receiver && this.isBody(call.receiver)) exchange.fields.add(plainText(first) ?? '');
    if (/^(safeP|p)arse(Async)?$/.test(name) && call.receiver && first && this.isBody(first)) exchange.types.push(call.receiver);
    if (name === 'WriteHeader') exchange.hasFailed = isFailure(first);
    const sending = SENDING.find(({ pattern }) => pattern.test(subject));
    if (!sending) return;
    const statuses = [
      sending.first ? propOf(args[1], 'status') : args.at(-2),
      ...callsBehind(callee).map((earlier) => earlier.args[0]),
    ];
    const body = call.named.size > 0 ? { kind: 'object' as const, props: call.named } : sending.first ? first : last;
    if (body && !exchange.hasFailed && !statuses.some(isFailure)) exchange.bodies.push(body);
    exchange.hasFailed = false;
  }

  member(of: Foreign, name: string): void {
    if (this.exchange && BODY.test(of.path) && name !== 'get') this.exchange.fields.add(name);
  }

  cast(value: Known, type: Value): void {
    if (this.isBody(value)) this.exchange?.types.push(type);
  }

  /** For a route that a call registers. Its options may say more than its handler. */
  ofRoute(handlers: Value[], call: Invocation, framework: string): HandlerFacts {
    const fn = this.functionIn(handlers.flatMap((handler) => itemsOf(handler)).at(-1));
    const own = !fn ? {} : framework === 'fastapi' ? this.ofSignature(fn, (slot) => this.isModel(slot, fn)) : this.ofBody(fn);
    const schema = optionOf(call, 'schema');
    const ofSchema = (value: Value | undefined, reader: TypeReader): Tree | undefined =>
      value && (isSchema(force(value)) ? reader.ofType(value) : jsonSchemaTree(plainData(value), {}));
    const model = call.named.get('response_model');
    const [typedBody, typedReply] = ['Body', 'Reply'].map(
      (key) =>
        this.requests
          .ofType(call.types[0])
          .members?.()
          .fields.find(({ name }) => name === key)?.tree,
    );
    return {
      ...own,
      request: ofSchema(propOf(schema, 'body'), this.requests) ?? typedBody ?? own.request,
      response:
        (model && this.responses.ofType(model)) ??
        ofSchema(propOf(propOf(schema, 'response'), '200', '201', '2xx'), this.responses) ??
        typedReply ??
        own.response,
    };
  }

  /** For a handler whose parameters and result are the request and the response. */
  ofSignature(fn: FunctionValue, isBody: (slot: FunctionNode['params'][number]) => boolean): HandlerFacts {
    const { params, returns, name } = fn.node;
    const type = (node: Node | undefined): Value | undefined => node && this.machine.evaluate(node, fn.scope);
    const declared = returns ? this.responses.ofType(type(returns)) : UNREAD;
    const isUnread = !returns || /^(dict|Dict|Any|any)$/.test(lastName(returns));
    const response = isUnread ? this.bodyTree(this.machine.afresh(() => this.machine.resultsOf(fn, undefined, []))) : declared;
    const body = params.find(isBody);
    return { name, file: fn.scope.source.file, request: body && this.requests.ofType(type(body.type)), response };
  }

  /** For a handler that reads the request and writes the response itself. */
  ofBody(fn: FunctionValue): HandlerFacts {
    const key = fn.chain.length > 0 ? fn : fn.node;
    const facts = this.known.get(key) ?? this.probe(fn);
    this.known.set(key, facts);
    return facts;
  }

  /** The function itself, seen through a library's wrapper such as `asyncHandler(fn)`. */
  functionIn(value: Value | undefined, depth = 0): FunctionValue | undefined {
    const known = force(value);
    if (known.kind === 'function') return known;
    const inner = known.kind === 'module' ? [known.main?.()] : (callsBehind(known)[0]?.args ?? []);
    return depth < 3 ? inner.map((arg) => this.functionIn(arg, depth + 1)).findLast(Boolean) : undefined;
  }

  private isBody(value: Value): boolean {
    const seen = peek(value);
    return seen.kind === 'foreign' && BODY.test(seen.path);
  }

  /** FastAPI takes a parameter as the body when its type is a model and it is not injected. */
  private isModel({ type, value }: FunctionNode['params'][number], fn: FunctionValue): boolean {
    const injecting = /^(Depends|Security|Query|Header|Cookie|Path|Form|File)$/;
    if (!type || injecting.test(lastName(value))) return false;
    const declared = force(this.machine.evaluate(type, fn.scope));
    if (
      declared.kind === 'generic' &&
      declared.args.slice(1).some((arg) => injecting.test(callsBehind(force(arg))[0]?.name ?? ''))
    )
      return false;
    const tree = this.requests.ofType(declared);
    return (
      !!(tree.members ?? tree.items?.().members) ||
      (!!tree.from && !/^(fastapi|starlette|typing|sql|uuid|pydantic)/.test(tree.from))
    );
  }

  private bodyTree(bodies: Value[]): Tree | undefined {
    const successes = bodies.flatMap((body) => optionsOf(body)).filter((body) => !isErrorBody(body));
    return successes.length > 0 ? unionOf(successes.map((body) => this.responses.ofValue(body))) : undefined;
  }

  private probe(fn: FunctionValue): HandlerFacts {
    const exchange: Exchange = { types: [], decoded: [], fields: new Set(), bodies: [], hasFailed: false };
    const { language, file } = fn.scope.source;
    const [request, response] = ['request', 'response'].map((path) => ({ ...foreign(path), state: exchange }));
    const pair = language === 'go' && fn.node.params.length === 2 ? [response, request] : [request, response];
    const args = language === 'python' ? undefined : [...pair.map((value) => value ?? unknown()), unknown()];
    this.exchange = exchange;
    let results: Value[];
    try {
      results = this.machine.afresh(() => this.machine.resultsOf(fn, args, [])).map(force);
    } finally {
      this.exchange = undefined;
    }
    // Flask returns a body, or a body and a status. Fastify returns a body.
    const returned = results.map((result) =>
      result.kind === 'list' && language === 'python' && result.items[1]?.kind === 'literal' ? result.items : [result],
    );
    const failed = returned.flatMap(([body, status]) => (isFailure(status) ? (callsBehind(force(body))[0]?.args ?? []) : []));
    const plain = returned.flatMap(([body = unknown(), status]) =>
      !isFailure(status) && /^(object|list)$/.test(force(body).kind) ? [body] : [],
    );
    // Express's types: `Request<Params, Reply, Body>` and `Response<Reply>`.
    const argument = (parameter: number, at: number): Value | undefined => {
      const type = fn.node.params[parameter]?.type;
      const written = type?.k === 'index' && /^(Request|Response)$/.test(lastName(type)) ? type.args[at] : undefined;
      return written && this.machine.evaluate(written, fn.scope);
    };
    const [type, [decoded], reply] = [argument(0, 2) ?? exchange.types[0], exchange.decoded, argument(1, 0)];
    const fields = [...exchange.fields].filter(Boolean).map((name) => ({ name, tree: UNREAD, optional: true }));
    const read: Tree | undefined = fields.length > 0 ? { type: 'object', members: () => ({ fields, partial: true }) } : undefined;
    return {
      name: fn.node.name,
      file,
      request: type ? this.requests.ofType(type) : decoded ? this.requests.ofValue(decoded) : read,
      response: reply
        ? this.responses.ofType(reply)
        : this.bodyTree([...exchange.bodies.filter((body) => !failed.includes(body)), ...plain]),
    };
  }
}
