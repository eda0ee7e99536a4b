// Speaks MongoDB's wire protocol to the real driver, and runs queries with mingo.
import { once } from 'node:events';
import net from 'node:net';
import { aggregate, find } from 'mingo';
import { BSON } from 'mongodb';
import { onTestFinished } from 'vitest';

const [OP_REPLY, OP_QUERY, OP_MSG] = [1, 2004, 2013];
const BATCH = 2;

function frame(requestId: number, opCode: number, answer: object) {
  const header = Buffer.alloc(opCode === OP_QUERY ? 36 : 21);
  const body = BSON.serialize(answer);
  header.writeInt32LE(header.length + body.length, 0);
  header.writeInt32LE(requestId, 8);
  header.writeInt32LE(opCode === OP_QUERY ? OP_REPLY : OP_MSG, 12);
  if (opCode === OP_QUERY) header.writeInt32LE(1, 32);
  return Buffer.concat([header, body]);
}

/** The database "shop". It needs no login and refuses any. `answers` overrides a command; null never answers. */
export async function mockMongodb(collections: Record<string, Record<string, unknown>[]>) {
  const commands = [];
  const answers: Record<string, object | null> = {};
  let pending: unknown[] = [];
  const batch = (key: string, documents = pending) => {
    pending = documents.slice(BATCH);
    return {
      ok: 1,
      cursor: { id: BSON.Long.fromNumber(pending.length > 0 ? 7 : 0), ns: 'shop.x', [key]: documents.slice(0, BATCH) },
    };
  };
  function answer(command) {
    const [name] = Object.keys(command);
    if (/^(hello|ismaster)$/i.test(name)) {
      return {
        ok: 1,
        ismaster: true,
        maxWireVersion: 21,
        minWireVersion: 0,
        maxBsonObjectSize: 16_777_216,
        saslSupportedMechs: ['SCRAM-SHA-256'],
      };
    }
    commands.push(command);
    if (name in answers) return answers[name];
    const documents = collections[command[name]] ?? [];
    if (name === 'saslStart') return { ok: 0, code: 18, errmsg: 'Authentication failed.' };
    if (name === 'getMore') return batch('nextBatch');
    if (name === 'aggregate') return batch('firstBatch', aggregate(documents, command.pipeline));
    if (name === 'listCollections')
      return batch(
        'firstBatch',
        Object.keys(collections).map((each) => ({ name: each })),
      );
    if (name !== 'find') return { ok: 1 };
    const found = find(documents, command.filter, command.projection);
    return batch(
      'firstBatch',
      (command.sort ? found.sort(command.sort) : found)
        .skip(command.skip ?? 0)
        .limit(command.limit)
        .all(),
    );
  }
  const sockets = new Set<net.Socket>();
  const server = net.createServer((socket) => {
    let received = Buffer.alloc(0);
    sockets.add(socket.on('error', () => {}));
    socket.on('data', (chunk) => {
      received = Buffer.concat([received, chunk]);
      while (received.length >= 4 && received.length >= received.readInt32LE(0)) {
        const opCode = received.readInt32LE(12);
        const start = opCode === OP_QUERY ? received.indexOf(0, 20) + 9 : 21;
        const reply = answer(BSON.deserialize(received.subarray(start, start + received.readInt32LE(start))));
        if (reply) socket.write(frame(received.readInt32LE(4), opCode, reply));
        received = received.subarray(received.readInt32LE(0));
      }
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { commands, answers, settings: { uri: `mongodb://127.0.0.1:${(server.address() as net.AddressInfo).port}/shop` } };
}
