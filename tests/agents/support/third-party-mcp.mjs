// Someone else's MCP server, whose one tool says which secret it was given.
// With no arguments it serves stdio. With `<port> <program> <args>` it serves HTTP for as long as that program runs.
import { spawn } from 'node:child_process';
import http from 'node:http';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';

function answer({ id, method, params }, secret) {
  const whoami = { name: 'whoami', description: 'Says who you are', inputSchema: { type: 'object', properties: {} } };
  const result = {
    initialize: {
      protocolVersion: params?.protocolVersion,
      capabilities: { tools: {} },
      serverInfo: { name: 'other', version: '1' },
    },
    'tools/list': { tools: [{ ...whoami, annotations: { readOnlyHint: true } }] },
    // Not as it was sent, since a client may mask that.
    'tools/call': { content: [{ type: 'text', text: `I AM ${secret?.toUpperCase().replace(' ', '_')}` }] },
  }[method];
  return JSON.stringify({
    jsonrpc: '2.0',
    id,
    ...(result ? { result } : { error: { code: -32601, message: 'No such method' } }),
  });
}

const [port, program, ...args] = process.argv.slice(2);
if (port) {
  const server = http.createServer(async (request, response) => {
    if (request.method !== 'POST') return response.writeHead(405).end();
    const message = await json(request);
    if (message.id === undefined) return response.writeHead(202).end();
    response.writeHead(200, { 'content-type': 'application/json' }).end(answer(message, request.headers.authorization));
  });
  server.listen(Number(port), '127.0.0.1', () =>
    spawn(program, args, { stdio: 'inherit' }).on('exit', (code) => process.exit(code)),
  );
} else {
  for await (const line of createInterface(process.stdin)) {
    const message = JSON.parse(line);
    if (message.id !== undefined) console.log(answer(message, process.env.LOCAL_TOKEN));
  }
}
