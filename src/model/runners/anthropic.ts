import type * as Sdk from '@anthropic-ai/sdk';
import type { Progress } from '../../support/progress.js';
import { loadPackages, type PackageSet } from '../../workspace/on-demand.js';
import {
  brokenOff,
  connectionFailure,
  httpFailure,
  isEventStream,
  jsonIn,
  ModelError,
  type ModelReply,
  type Runner,
} from '../runner.js';
import type { ModelSettings } from '../settings.js';

type Message = Sdk.Anthropic.Message;

export const ANTHROPIC_SDK: PackageSet = { purpose: "Anthropic's SDK", versions: { '@anthropic-ai/sdk': '1.23.0' } };

function reply(text: string, stopReason: Message['stop_reason'], usage: Partial<Sdk.Anthropic.Usage> = {}): ModelReply {
  if (!stopReason) throw brokenOff();
  const isComplete = stopReason === 'end_turn' || stopReason === 'stop_sequence';
  const ending = isComplete ? 'complete' : stopReason === 'refusal' ? 'refused' : 'truncated';
  return { text, ending, inputTokens: usage.input_tokens, outputTokens: usage.output_tokens };
}

async function readEvents(events: AsyncIterable<Sdk.Anthropic.RawMessageStreamEvent>): Promise<ModelReply> {
  let text = '';
  let stopReason: Message['stop_reason'] = null;
  let usage: Partial<Sdk.Anthropic.Usage> = {};
  for await (const event of events) {
    if (event.type === 'message_start') usage = event.message.usage;
    if (event.type === 'content_block_start' && event.content_block.type === 'text') text += event.content_block.text;
    if (event.type === 'content_block_delta' && event.delta.type === 'text_delta') text += event.delta.text;
    if (event.type === 'message_delta') {
      stopReason = event.delta.stop_reason;
      usage = { input_tokens: event.usage?.input_tokens ?? usage?.input_tokens, output_tokens: event.usage?.output_tokens };
    }
  }
  return reply(text, stopReason, usage);
}

/** Some gateways answer a request for a stream with the whole message. */
async function readWhole(response: Response): Promise<ModelReply> {
  const message = jsonIn<Message>(await response.text());
  if (!Array.isArray(message?.content)) throw new ModelError('model-not-found', `${response.url} did not answer with a message`);
  return reply(
    message.content.map((block) => (block.type === 'text' ? block.text : '')).join(''),
    message.stop_reason,
    message.usage,
  );
}

export async function anthropicRunner(settings: ModelSettings, root: string, progress: Progress): Promise<Runner> {
  const { Anthropic, APIError, APIConnectionError } = (await loadPackages(root, ANTHROPIC_SDK, progress))(
    '@anthropic-ai/sdk',
  ) as typeof Sdk;
  const apiKey = process.env.ANTHROPIC_API_KEY?.trim();
  const client = new Anthropic({
    apiKey,
    // The SDK sends the key as a bearer token, and a gateway may know only the older header.
    defaultHeaders: settings.baseUrl ? { 'x-api-key': apiKey } : undefined,
    baseURL: settings.baseUrl?.replace(/(\/v1)?\/*$/, ''),
    // The session retries, so that every attempt obeys the rate limit.
    maxRetries: 0,
    timeout: Math.ceil(settings.timeoutSeconds * 1000),
    logLevel: 'off',
    fetchOptions: { redirect: 'manual' },
  });
  const call: Runner = async ({ system, prompt, schema }, signal) => {
    const body: Sdk.Anthropic.MessageCreateParamsStreaming = {
      model: settings.name ?? '',
      max_tokens: settings.outputTokens,
      system,
      messages: [{ role: 'user', content: prompt }],
      // Node gives up on a request that is silent for five minutes.
      stream: true,
      ...(schema && { output_config: { format: { type: 'json_schema', schema: { ...schema } } } }),
    };
    try {
      const { data, response } = await client.messages.create(body, { signal }).withResponse();
      return await (isEventStream(response) ? readEvents(data) : readWhole(response));
    } catch (error) {
      if (error instanceof ModelError) throw error;
      if (error instanceof SyntaxError) throw brokenOff();
      if (error instanceof APIConnectionError || !(error instanceof APIError)) throw connectionFailure(error, client.baseURL);
      const detail = (error.error as { error?: { message?: string } } | undefined)?.error?.message ?? error.message;
      // Older models take no schema. The prompt states it anyway.
      if (schema && error.status === 400 && /output.(config|format)|structured output/i.test(detail))
        return call({ system, prompt }, signal);
      // An error inside a stream has no status. It is nearly always an overload.
      throw error.status ? httpFailure(error.status, detail, error.headers) : new ModelError('model-busy', detail);
    }
  };
  return call;
}
