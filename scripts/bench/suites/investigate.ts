// `investigate` with the shipped prompts, against a model on loopback that takes a fixed time to answer.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MockService } from '../../../tests/model/mock-service.js';
import { metarepo, smallRemotes } from '../fixtures.js';
import type { Bench, Timing } from '../harness.js';

const LATENCY_SECONDS = 0.25;
const CONCURRENCY = 8;
const PROMPTS = 12;
const ANSWER = 'The module `src/module-1.js` holds one of the values that the others use.\n'.repeat(40);

async function measure(bench: Bench, service: MockService, urls: string[]): Promise<Timing> {
  // Nothing is cloned, as in CI, so each repo is also fetched.
  const cwd = bench.createWorkspace(`repos-${urls.length}`, urls, '--no-setup');
  const settings = JSON.parse(fs.readFileSync(path.join(cwd, 'configs/workspace.json'), 'utf8'));
  const model = { runner: 'openai', name: 'mock', baseUrl: service.url, concurrency: CONCURRENCY };
  bench.write(cwd, { 'configs/workspace.json': JSON.stringify({ ...settings, model }) });
  const job = { command: metarepo('investigate'), cwd, env: { OPENAI_API_KEY: 'dummy' } };
  const label = `investigate, ${urls.length} repos`;

  const { first } = await bench.time({ first: job }, 1);
  const calls = service.take().length;
  if (calls !== urls.length * PROMPTS) throw new Error(`Expected ${urls.length * PROMPTS} calls, and got ${calls}`);
  bench.compare(label, first.seconds, 'calls × latency ÷ concurrency', (calls * LATENCY_SECONDS) / CONCURRENCY, 1.3);
  bench.limit(`${label}: memory`, first.peakMegabytes, 'MB');
  const { second } = await bench.time({ second: job }, 1);
  bench.limit(`${label}: second run`, second.seconds, 's');
  bench.limit(`${label}: calls in it`, service.take().length, 'calls', 0);
  return first;
}

export default async function suite(bench: Bench): Promise<void> {
  const service = await new MockService().start();
  service.answer = () => sleep(LATENCY_SECONDS * 1000, ANSWER);
  try {
    const urls = smallRemotes(bench, 400);
    const small = await measure(bench, service, urls.slice(0, 40));
    const large = await measure(bench, service, urls);
    bench.limit('investigate: memory at 400 over 40 repos', large.peakMegabytes / small.peakMegabytes, '×', 1.5);
  } finally {
    service.close();
  }
}
