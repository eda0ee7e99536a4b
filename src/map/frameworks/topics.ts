// Message brokers. To add one, add a row.
import { type FunctionNode, lastName, type Node, type Slot } from '../code/ir.js';
import { rowFinder } from '../code/lookup.js';
import type { Machine } from '../code/machine.js';
import { scopeWithin } from '../code/objects.js';
import type { Scope } from '../code/scope.js';
import { plainText } from '../code/strings.js';
import type { TypeReader } from '../code/type-trees.js';
import { type ClassValue, callsBehind, force, type Invocation, itemsOf, optionOf, propOf, type Value } from '../code/values.js';
import type { Location, Topic } from '../facts.js';
import { flatten } from '../shape.js';
import { decoratorsOf, plainTexts, subjectOf } from './findings.js';
import type { Project } from './project.js';

interface Broker {
  via: string;
  role: Topic['role'];
  /** Matches the way to the function, or `receiver.name` when that cannot be traced. */
  pattern: RegExp;
  /** The arguments that may name the topic, in order of preference. */
  at?: number[];
}

const BROKERS: Broker[] = [
  { via: 'kafka', role: 'produces', pattern: /(producer|kafkaTemplate)(\(\))?\.(send|send_and_wait|produce)$/i },
  { via: 'kafka', role: 'consumes', pattern: /consumer(\(\))?\.(subscribe|subscribeTopics|consumePartition)$|KafkaConsumer$/i },
  { via: 'kafka', role: 'produces', pattern: /(kafka(-go)?\.(Writer|WriterConfig|Message)|sarama\.ProducerMessage)$/, at: [] },
  { via: 'kafka', role: 'consumes', pattern: /kafka(-go)?\.ReaderConfig$/, at: [] },
  {
    via: 'amqp',
    role: 'produces',
    pattern: /(amqp.*|channel)\.publish$|(rabbit|amqp)Template(\(\))?\.convertAndSend$/i,
    at: [1, 0],
  },
  { via: 'amqp', role: 'produces', pattern: /\.(sendToQueue|basic_publish)$/ },
  { via: 'amqp', role: 'consumes', pattern: /(amqp.*|channel)\.consume$|\.basic_consume$/i },
  { via: 'amqp', role: 'consumes', pattern: /\.(bindQueue|queue_bind)$/, at: [2] },
  { via: 'bullmq', role: 'produces', pattern: /^bullmq\.Queue$/ },
  { via: 'bullmq', role: 'consumes', pattern: /^bullmq\.Worker$/ },
  { via: 'nestjs', role: 'produces', pattern: /Client(Proxy|Kafka|RMQ)\(\)\.(emit|send)$/ },
  {
    via: 'pubsub',
    role: 'produces',
    pattern: /(nats|redis|mqtt|^nc\b|broker|bus|publisher|pubsub).*\.publish(Async)?$/i,
    at: [0, 1],
  },
  {
    via: 'pubsub',
    role: 'consumes',
    pattern: /(nats|redis|mqtt|^nc\b|broker|bus|subscriber|pubsub).*\.(queue)?subscribe(Async)?$/i,
    at: [0, 1],
  },
];

const brokerAt = rowFinder(BROKERS, ({ pattern }, subject) => pattern.test(subject));

const LISTENERS: Record<string, string> = {
  KafkaListener: 'kafka',
  RabbitListener: 'amqp',
  EventPattern: 'nestjs',
  MessagePattern: 'nestjs',
};
const LISTENER = new RegExp(`^(${Object.keys(LISTENERS).join('|')})$`);
const NAME_OPTIONS = ['topic', 'topics', 'Topic', 'routing_key', 'queue', 'subject', 'cmd'];
const DELIVERY_OPTIONS = ['qos', 'retain', 'persistent', 'correlationId', 'replyTo', 'contentType', 'expiration', 'headers'];
const isTopicName = (name: string): boolean => /^[\w][\w.:/*#>+-]{0,200}$/.test(name);

/** The message, seen through what serialises it. */
function payloadOf(value: Value | undefined, depth = 0): Value | undefined {
  const [known] = itemsOf(value);
  const inner =
    propOf(known, 'value') ??
    callsBehind(known).find(({ name }) => /^(stringify|dumps|from|Marshal|encode)$/.test(name))?.args[0] ??
    callsBehind(known).at(-1)?.args[0];
  if (known?.kind === 'foreign' || (depth === 0 && inner && propOf(known, 'value') && force(value).kind === 'list'))
    return inner && depth < 4 ? payloadOf(inner, depth + 1) : undefined;
  return known?.kind === 'text' ? undefined : known;
}

/** The last argument after the topic, leaving out a callback and the options of delivery. */
function messageAmong(args: readonly Value[]): Value | undefined {
  const isExtra = (value: Value, at: number): boolean =>
    at > 1 &&
    (force(value).kind === 'function' ||
      DELIVERY_OPTIONS.some((option) => force(value).kind === 'object' && propOf(value, option)));
  return args.findLast((value, at) => at > 0 && !isExtra(value, at));
}

/** The routing keys in `bindings = @QueueBinding(key = "...")`, which are what a producer names. */
function bindingKeys(decorators: Node[] | undefined, scope: Scope, machine: Machine): string[] {
  const bindings = (decorators ?? [])
    .flatMap((node) => (node.k === 'call' ? (node.named ?? []) : []))
    .flatMap(([key, value]) => (key !== 'bindings' ? [] : value.k === 'list' ? value.items : [value]));
  return decoratorsOf(bindings, /^QueueBinding$/, scope, machine).flatMap(({ argument }) => plainTexts(argument('key')));
}

/** NestJS hands over the message where `@Payload()` stands, and with an argument only a part of it. */
function messageParameter({ params }: FunctionNode): Slot | undefined {
  const isPayload = (node: Node): boolean => lastName(node) === 'Payload';
  const marked = params.find(({ decorators }) => decorators?.some(isPayload));
  const isPart = marked?.decorators?.some((node) => isPayload(node) && node.k === 'call' && node.args[0]?.k === 'str');
  return isPart ? undefined : (marked ?? params[0]);
}

export class Topics {
  readonly found: Topic[] = [];
  private readonly machine: Machine;
  private readonly project: Project;
  private readonly types: TypeReader;

  constructor(machine: Machine, project: Project, types: TypeReader) {
    this.machine = machine;
    this.project = project;
    this.types = types;
  }

  call(call: Invocation): void {
    const subject = subjectOf(call);
    const broker = subject && brokerAt(subject);
    if (!broker) return;
    const candidates = [optionOf(call, ...NAME_OPTIONS), ...(broker.at ?? [0]).map((at) => call.args[at])];
    const names =
      candidates.map((candidate) => plainTexts(candidate).filter(isTopicName)).find((found) => found.length > 0) ?? [];
    const message =
      broker.role === 'produces' ? (optionOf(call, 'messages', 'value', 'body') ?? messageAmong(call.args)) : undefined;
    const payload = payloadOf(message);
    const { file, line } = call.chain.findLast((site) => site.hasText) ?? call.chain[0] ?? call.site;
    for (const name of names)
      this.found.push({
        name,
        role: broker.role,
        via: broker.via,
        file,
        line,
        payload: payload && flatten(this.types.ofValue(payload)),
      });
  }

  /** Go configures its writers and readers with struct literals. */
  literal(type: string, object: Value, place: Location): void {
    const broker = BROKERS.find(({ pattern, at }) => at?.length === 0 && pattern.test(type));
    if (broker)
      for (const name of plainTexts(propOf(object, 'Topic')))
        this.found.push({ name, role: broker.role, via: broker.via, ...place });
  }

  classDeclared(cls: ClassValue): void {
    const { file } = cls.scope.source;
    // A listener on a class leaves its messages to the methods that are marked as handlers.
    const [handler, another] = cls.node.methods.filter(({ decorators }) =>
      decorators?.some((node) => /^(Rabbit|Kafka)Handler$/.test(lastName(node))),
    );
    const listeners = [
      ...cls.node.methods.map((method) => ({ decorators: method.decorators, method })),
      ...(handler ? [{ decorators: cls.node.decorators, method: another ? undefined : handler }] : []),
    ];
    for (const { decorators, method } of listeners.filter((each) => each.decorators?.length)) {
      const scope = scopeWithin(cls, cls, this.machine);
      for (const { name: listener, line, argument } of decoratorsOf(decorators, LISTENER, scope, this.machine)) {
        const type = method && messageParameter(method)?.type;
        const tree = type && this.types.ofType(this.machine.evaluate(type, scope));
        const payload = tree?.members ? flatten(tree) : undefined;
        const named = plainTexts(argument('topics', 'queues', 'cmd', 'value'));
        for (const written of [...named, ...bindingKeys(decorators, scope, this.machine)]) {
          const name = plainText(this.project.expand(written, file));
          if (name) this.found.push({ name, role: 'consumes', via: LISTENERS[listener] ?? '', file, line, payload });
        }
      }
    }
  }
}
