// Runs a command inside the harness with a proxy before the mock model, which spoils its answers in the way named.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';

const FAULTS = {
  truncated: (answer) =>
    answer
      .replaceAll('"end_turn"', '"max_tokens"')
      .replaceAll('"STOP"', '"MAX_TOKENS"')
      .replaceAll('response.completed', 'response.incomplete')
      .replace(/(?<="response.incomplete","response":\{)/, '"incomplete_details":{"reason":"max_output_tokens"},'),
  failed: () => undefined,
};

const [fault, program, ...args] = process.argv.slice(2);
const codexConfig = path.join(process.env.HOME, '.codex/config.toml');
const codexSettings = fs.existsSync(codexConfig) ? fs.readFileSync(codexConfig, 'utf8') : '';
const [mock] = /http:\/\/127\.0\.0\.1:\d+/.exec(codexSettings + JSON.stringify(process.env));

const proxy = http.createServer(async (request, response) => {
  const body = await buffer(request);
  const reply = await fetch(mock + request.url, { method: request.method, body: body.length > 0 ? body : undefined });
  const spoilt = FAULTS[fault](await reply.text());
  response.writeHead(spoilt ? reply.status : 400, {
    'content-type': spoilt ? reply.headers.get('content-type') : 'application/json',
  });
  response.end(
    spoilt ?? JSON.stringify({ error: { code: 400, type: 'invalid_request_error', message: 'Rejected by the mock' } }),
  );
});
await once(proxy.listen(0, '127.0.0.1'), 'listening');
const redirected = (text) => text.replaceAll(mock, `http://127.0.0.1:${proxy.address().port}`);
if (codexSettings)
  fs.writeFileSync(codexConfig, redirected(codexSettings).replace('wire_api', 'stream_max_retries = 0, wire_api'));
const env = JSON.parse(redirected(JSON.stringify(process.env)));
const [exitCode] = await once(spawn(program, args, { env, stdio: 'inherit' }), 'exit');
process.exit(exitCode);
