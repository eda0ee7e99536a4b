import {
  brokenOff,
  connectionFailure,
  httpFailure,
  isEventStream,
  jsonIn,
  ModelError,
  type ModelReply,
  type ModelRequest,
  type Runner,
} from '../runner.js';
import type { ModelSettings } from '../settings.js';

interface Part {
  content?: string | null;
  refusal?: string | null;
}

/** A whole completion, or one chunk of a streamed one. */
interface Completion {
  choices?: { message?: Part; delta?: Part; finish_reason?: string | null }[];
  usage?: { prompt_tokens?: number; completion_tokens?: number } | null;
  error?: { message?: string } | string;
}

/** Compatible servers differ on these. One that a server names in a refusal is not sent to it again. */
const OPTIONAL_FIELDS = ['max_tokens', 'stream_options', 'response_format'];

const errorIn = (completion: Completion | undefined): string | undefined =>
  typeof completion?.error === 'string' ? completion.error : completion?.error?.message;

function readCompletion(text: string, response: Response): ModelReply {
  const payloads = isEventStream(response) ? [...text.matchAll(/^data: ?(\{.*)$/gm)].map((match) => match[1] ?? '') : [text];
  const chunks = payloads.map((payload) => jsonIn<Completion>(payload));
  const complaint = chunks.map(errorIn).find(Boolean);
  if (complaint) throw new ModelError('model-busy', complaint);
  if (!isEventStream(response) && !chunks[0]?.choices)
    throw new ModelError('model-not-found', `${response.url} did not answer with a completion`);
  const choices = chunks.flatMap((chunk) => chunk?.choices?.[0] ?? []);
  const finish = choices.findLast((choice) => choice.finish_reason)?.finish_reason;
  if (!finish || chunks.includes(undefined)) throw brokenOff();
  const parts = choices.map((choice) => choice.delta ?? choice.message ?? {});
  const isRefused = finish === 'content_filter' || parts.some((part) => part.refusal);
  const usage = chunks.findLast((chunk) => chunk?.usage)?.usage;
  return {
    // Local reasoning models put their thinking in the answer.
    text: parts
      .map((part) => part.content ?? '')
      .join('')
      .replace(/^\s*<think>[\s\S]*?<\/think>/, ''),
    ending: isRefused ? 'refused' : /^(stop|eos(_token)?|end_turn)$/.test(finish) ? 'complete' : 'truncated',
    inputTokens: usage?.prompt_tokens,
    outputTokens: usage?.completion_tokens,
  };
}

export function openaiRunner(settings: ModelSettings): Runner {
  const given = (settings.baseUrl ?? (process.env.OPENAI_BASE_URL || 'https://api.openai.com')).replace(/\/+$/, '');
  const baseUrl = new URL(given).pathname === '/' ? `${given}/v1` : given;
  const key = process.env.OPENAI_API_KEY?.trim();
  const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) };
  const refused = new Set<string>();

  const bodyOf = ({ system, prompt, schema }: ModelRequest): object => ({
    model: settings.name,
    messages: [
      { role: 'system', content: system },
      { role: 'user', content: prompt },
    ],
    [refused.has('max_tokens') ? 'max_completion_tokens' : 'max_tokens']: settings.outputTokens,
    stream: true,
    ...(!refused.has('stream_options') && { stream_options: { include_usage: true } }),
    ...(schema &&
      !refused.has('response_format') && {
        response_format: { type: 'json_schema', json_schema: { name: 'answer', strict: true, schema } },
      }),
  });

  const call: Runner = async (request, signal) => {
    const body = bodyOf(request);
    let response: Response;
    let text: string;
    try {
      response = await fetch(`${baseUrl}/chat/completions`, {
        method: 'POST',
        headers,
        body: JSON.stringify(body),
        redirect: 'manual',
        signal,
      });
      text = await response.text();
    } catch (error) {
      throw connectionFailure(error, baseUrl);
    }
    if (response.ok) return readCompletion(text, response);
    const unwanted =
      [400, 422].includes(response.status) && OPTIONAL_FIELDS.find((field) => field in body && text.includes(field));
    if (!unwanted)
      throw httpFailure(response.status, errorIn(jsonIn<Completion>(text)) ?? (text || response.statusText), response.headers);
    refused.add(unwanted);
    return call(request, signal);
  };
  return call;
}
