import { expect, test } from 'vitest';
import { receives } from '../../src/map/link/topics.js';
import { testMarkedRepos } from './marked.js';

const { facts, edges } = testMarkedRepos({
  sensors: {
    'package.json': { name: 'sensors', dependencies: { mqtt: '5' } },
    'index.ts': `import mqtt from 'mqtt';
const client = mqtt.connect('mqtt://broker');
client.on('connect', () => {
  client.subscribe(['commands/reset', 'commands/+/tune']);
  client.publish('sensors/heat', JSON.stringify({ degrees: 21 }));
  client.publish('sensors/light', JSON.stringify({ lux: 3 }), { qos: 1 });
});
export async function leave() {
  const other = await mqtt.connectAsync('mqtt://broker');
  await other.subscribeAsync('commands/stop');
  await other.publishAsync('sensors/gone', 'bye');
}
`,
  },
  dashboard: {
    'main.py': `import paho.mqtt.client as mqtt
client = mqtt.Client()
client.subscribe("sensors/heat")
client.publish("commands/reset", "now")
`,
  },
  relay: {
    'go.mod': 'module example.com/relay\n',
    'main.go': `package main
import mqtt "github.com/eclipse/paho.mqtt.golang"
func main() {
	client := mqtt.NewClient(mqtt.NewClientOptions())
	client.Subscribe("sensors/light", 0, nil)
	client.Publish("commands/stop", 0, false, "now")
}
`,
  },
  archive: { 'main.py': 'import paho.mqtt.client as mqtt\nmqtt.Client().subscribe("sensors/#")\n' },
  tuner: { 'main.py': 'import paho.mqtt.client as mqtt\nmqtt.Client().subscribe("sensors/+/raw")\n' },
  orders: {
    'src/main/resources/application.properties': 'queues.refunds=order.refunded\n',
    'src/main/java/shop/Order.java': 'package shop;\npublic class Order { private String id; }\n',
    'src/main/java/shop/Listeners.java': `package shop;
import org.springframework.amqp.rabbit.annotation.*;
public class Listeners {
  static final String PAID = "order.paid";
  @RabbitListener(queues = PAID)
  public void paid(Order order) {}
  @RabbitListener(queues = {"order.sent", "\${queues.refunds}"})
  public void others(String text) {}
  @RabbitListener(bindings = @QueueBinding(value = @Queue("mine"), exchange = @Exchange("shop"), key = "order.lost"))
  public void lost(Order order) {}
}
`,
    'src/main/java/shop/Cancellations.java': `package shop;
import org.springframework.amqp.rabbit.annotation.*;
@RabbitListener(queues = "order.cancelled")
public class Cancellations {
  @RabbitHandler
  public void handle(Order order) {}
}
`,
  },
  mailer: {
    'package.json': { name: 'mailer', dependencies: { '@nestjs/microservices': '11' } },
    'mail.controller.ts': `import { Controller } from '@nestjs/common';
import { ClientProxy, Ctx, EventPattern, MessagePattern, Payload, RmqContext } from '@nestjs/microservices';
interface Signup { email: string }
@Controller()
export class MailController {
  constructor(private readonly client: ClientProxy) {}
  @EventPattern('user.created')
  welcome(@Ctx() context: RmqContext, @Payload() signup: Signup) {
    this.client.emit('order.paid', { id: 'x' });
  }
  @MessagePattern({ cmd: 'count' })
  count() {
    return this.client.send({ cmd: 'total' }, { n: 1 });
  }
  @MessagePattern('mail.status')
  status(@Payload('email') email: string) {}
}
`,
  },
});

const topics = (repo: string) =>
  facts(repo).topics.map(({ role, name, line, payload }) =>
    `${line} ${role} ${name} ${Object.keys(payload?.fields ?? {})}`.trim(),
  );

test('MQTT clients', () => {
  expect(topics('sensors')).toEqual([
    '4 consumes commands/+/tune',
    '4 consumes commands/reset',
    '5 produces sensors/heat degrees',
    '6 produces sensors/light lux',
    '10 consumes commands/stop',
    '11 produces sensors/gone',
  ]);
  expect(topics('dashboard')).toEqual(['3 consumes sensors/heat', '4 produces commands/reset']);
  expect(topics('relay')).toEqual(['5 consumes sensors/light', '6 produces commands/stop']);
});

test("Spring's RabbitMQ listeners, on a method or a class", () => {
  expect(topics('orders')).toEqual([
    '3 consumes order.cancelled id',
    '5 consumes order.paid id',
    '7 consumes order.refunded',
    '7 consumes order.sent',
    '9 consumes order.lost id',
  ]);
});

test("NestJS's listeners, by a name or a command", () => {
  expect(topics('mailer')).toEqual([
    '7 consumes user.created email',
    '9 produces order.paid id',
    '11 consumes count',
    '13 produces total n',
    '15 consumes mail.status',
  ]);
});

test('a consumer depends on the producer', () => {
  expect(edges()).toEqual(expect.arrayContaining(['dashboard>sensors event', 'relay>sensors event', 'orders>mailer event']));
});

test('a wildcard subscribes to the topics that it fits, and no others', () => {
  expect(edges().filter((edge) => /^(archive|tuner)>/.test(edge))).toEqual(['archive>sensors event']);
});

test.each([
  ['a.*.c', 'a.b.c', true],
  ['a.*', 'a.b.c', false],
  ['a.#', 'a', true],
  ['a.>', 'a', false],
  ['a.>', 'a.b.c', true],
  ['#.c', 'a.b.c', true],
  ['#.c', 'a.b', false],
])('%s receives %s: %s', (subscription, topic, expected) => {
  expect(receives(subscription, topic)).toBe(expected);
});
