// A model service on loopback that speaks Anthropic's Messages API and OpenAI's chat completions.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

export interface Call {
  url: string;
  headers: http.IncomingHttpHeaders;
  body: Record<string, unknown>;
  /** The user's message, and the instructions at its end. */
  prompt: string;
  task: string;
  repo: string | undefined;
  at: number;
}

export interface Reply {
  text?: string;
  /** `dropped` ends the stream with no last event. */
  ending?: 'complete' | 'truncated' | 'refused' | 'dropped';
  /** Answer with one JSON object, although a stream was asked for. */
  whole?: boolean;
  /** Answer with an error, whose message is `text`. */
  status?: number;
  headers?: Record<string, string>;
}

const USAGE = { input: 100, output: 20 };

/** Differs whenever the prompt does, as a real model's would. */
export const usualAnswer = ({ prompt }: Call): string => `Answer ${createHash('sha1').update(prompt).digest('hex').slice(0, 8)}.`;

function anthropic(text: string, ending: Reply['ending'] = 'complete'): { whole: object; events: string[] } {
  const stop_reason = { complete: 'end_turn', truncated: 'max_tokens', refused: 'refusal', dropped: null }[ending];
  const usage = { input_tokens: USAGE.input, output_tokens: USAGE.output };
  const message = { id: 'msg_1', type: 'message', role: 'assistant', usage };
  const events = [
    { type: 'message_start', message: { ...message, content: [] } },
    { type: 'content_block_start', index: 0, content_block: { type: 'thinking', thinking: '' } },
    { type: 'content_block_delta', index: 0, delta: { type: 'thinking_delta', thinking: 'Hmm.' } },
    { type: 'content_block_stop', index: 0 },
    { type: 'content_block_start', index: 1, content_block: { type: 'text', text: '' } },
    ...[text.slice(0, 3), text.slice(3)].map((part) => ({
      type: 'content_block_delta',
      index: 1,
      delta: { type: 'text_delta', text: part },
    })),
    ...(stop_reason
      ? [
          { type: 'content_block_stop', index: 1 },
          { type: 'message_delta', delta: { stop_reason }, usage },
          { type: 'message_stop' },
        ]
      : []),
  ];
  return {
    whole: {
      ...message,
      content: [
        { type: 'thinking', thinking: 'Hmm.' },
        { type: 'text', text },
      ],
      stop_reason,
    },
    events: events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}`),
  };
}

function openai(text: string, ending: Reply['ending'] = 'complete'): { whole: object; events: string[] } {
  const finish_reason = { complete: 'stop', truncated: 'length', refused: 'content_filter', dropped: null }[ending];
  const usage = { prompt_tokens: USAGE.input, completion_tokens: USAGE.output };
  const chunks = [
    ...[text.slice(0, 3), text.slice(3)].map((content) => ({ choices: [{ index: 0, delta: { content }, finish_reason: null }] })),
    ...(finish_reason ? [{ choices: [{ index: 0, delta: {}, finish_reason }] }, { choices: [], usage }] : []),
  ];
  return {
    whole: { choices: [{ index: 0, message: { role: 'assistant', content: text }, finish_reason }], usage },
    events: [...chunks.map((chunk) => `data: ${JSON.stringify(chunk)}`), ...(finish_reason ? ['data: [DONE]'] : [])],
  };
}

export class MockService {
  url = '';
  calls: Call[] = [];
  mostAtOnce = 0;
  /** Undefined gives the usual answer. */
  answer: (call: Call) => Reply | string | undefined | Promise<Reply | string | undefined> = () => undefined;
  private atOnce = 0;
  private readonly server = http.createServer((request, response) => {
    this.serve(request, response).catch(() => response.destroy());
  });

  async start(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  /** The calls since this was last asked. */
  take(): Call[] {
    return this.calls.splice(0);
  }

  close(): void {
    this.server.closeAllConnections();
    this.server.close();
  }

  private async serve(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    const body = (await json(request)) as { messages: { content: string }[] };
    const { url = '', headers } = request;
    const prompt = body.messages.at(-1)?.content ?? '';
    const repo = /<material kind="repo" name="(.*?)">/.exec(prompt)?.[1];
    const call = { url, headers, body, prompt, task: prompt.slice(prompt.lastIndexOf('<task>')), repo, at: performance.now() };
    this.calls.push(call);
    this.mostAtOnce = Math.max(this.mostAtOnce, ++this.atOnce);
    const given = await this.answer(call);
    this.atOnce--;
    const reply = typeof given === 'object' ? given : { text: given };
    const { whole, events } = (url.endsWith('/messages') ? anthropic : openai)(reply.text ?? usualAnswer(call), reply.ending);
    const isJson = reply.status || reply.whole;
    response.writeHead(reply.status ?? 200, {
      'content-type': isJson ? 'application/json' : 'text/event-stream',
      ...reply.headers,
    });
    const failure = { type: 'error', error: { type: 'error', message: reply.text ?? 'Something went wrong' } };
    response.end(isJson ? JSON.stringify(reply.status ? failure : whole) : `${events.join('\n\n')}\n\n`);
  }
}
