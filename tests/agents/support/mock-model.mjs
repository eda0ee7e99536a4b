// Stands in for the Anthropic, OpenAI (Responses and Chat) and Gemini APIs, and keeps what it is sent.
import http from 'node:http';
import { text as readText } from 'node:stream/consumers';

// Each API turns a turn, { id, model, call } or { id, model, say }, into a whole answer and into stream events.
const APIS = [
  {
    path: /\/messages$/,
    whole: ({ id, model, call, say }) => ({
      id: `msg_${id}`,
      type: 'message',
      role: 'assistant',
      model,
      content: [call ? { type: 'tool_use', id: `toolu_${id}`, name: call.name, input: call.args } : { type: 'text', text: say }],
      stop_reason: call ? 'tool_use' : 'end_turn',
      usage: { input_tokens: 10, output_tokens: 5 },
    }),
    events: ({ content: [block], stop_reason, ...message }) => {
      const [start, delta] =
        block.type === 'text'
          ? [{ text: '' }, { type: 'text_delta', text: block.text }]
          : [{ input: {} }, { type: 'input_json_delta', partial_json: JSON.stringify(block.input) }];
      return [
        { type: 'message_start', message: { ...message, content: [] } },
        { type: 'content_block_start', index: 0, content_block: { ...block, ...start } },
        { type: 'content_block_delta', index: 0, delta },
        { type: 'content_block_stop', index: 0 },
        { type: 'message_delta', delta: { stop_reason }, usage: message.usage },
        { type: 'message_stop' },
      ];
    },
  },
  {
    path: /\/responses$/,
    whole: ({ id, call, say }) => ({
      id: `resp_${id}`,
      output: [
        call
          ? {
              id: `fc_${id}`,
              type: 'function_call',
              call_id: `call_${id}`,
              namespace: call.namespace,
              name: call.name,
              arguments: JSON.stringify(call.args),
            }
          : { id: `msg_${id}`, type: 'message', role: 'assistant', content: [{ type: 'output_text', text: say }] },
      ],
      usage: { input_tokens: 10, output_tokens: 5, total_tokens: 15 },
    }),
    events: (response) => [
      { type: 'response.created', response: { id: response.id } },
      ...response.output.map((item, output_index) => ({ type: 'response.output_item.done', output_index, item })),
      { type: 'response.completed', response },
    ],
  },
  {
    path: /\/chat\/completions$/,
    whole: ({ id, model, call, say }) => {
      const request = call && { name: call.name, arguments: JSON.stringify(call.args) };
      const tool_calls = call && [{ index: 0, id: `call_${id}`, type: 'function', function: request }];
      const message = { role: 'assistant', content: say ?? null, tool_calls };
      return {
        id: `chatcmpl_${id}`,
        object: 'chat.completion',
        created: 0,
        model,
        choices: [{ index: 0, message, finish_reason: call ? 'tool_calls' : 'stop' }],
        usage: { prompt_tokens: 10, completion_tokens: 5, total_tokens: 15 },
      };
    },
    events: ({ choices: [{ message, finish_reason }], usage, ...completion }) => {
      const chunk = (choice) => ({ ...completion, object: 'chat.completion.chunk', choices: [{ index: 0, ...choice }] });
      return [chunk({ delta: message, finish_reason: null }), { ...chunk({ delta: {}, finish_reason }), usage }, '[DONE]'];
    },
  },
  {
    path: /generateContent$/i,
    whole: ({ call, say }) => {
      const parts = [call ? { functionCall: { name: call.name, args: call.args } } : { text: say }];
      return {
        candidates: [{ index: 0, finishReason: 'STOP', content: { role: 'model', parts } }],
        usageMetadata: { promptTokenCount: 10, candidatesTokenCount: 5, totalTokenCount: 15 },
      };
    },
    events: (answer) => [answer],
  },
];

const frame = (event) =>
  `${event.type ? `event: ${event.type}\n` : ''}data: ${typeof event === 'string' ? event : JSON.stringify(event)}\n\n`;

/** Makes each of `calls` in turn, then says `reply`. */
export async function startMockModel(calls, reply) {
  const requests = [];
  let made = 0;
  const server = http.createServer(async (request, response) => {
    const send = (status, type, body) => response.writeHead(status, { 'content-type': type }).end(body);
    const sent = await readText(request);
    const { pathname } = new URL(request.url, 'http://mock');
    if (/count_?tokens$/i.test(pathname)) return send(200, 'application/json', '{"input_tokens":10,"totalTokens":10}');
    const api = APIS.find(({ path }) => path.test(pathname));
    if (!api || request.method !== 'POST') return send(404, 'application/json', '{"error":{"message":"No such route"}}');
    const body = JSON.parse(sent);
    requests.push(body);
    // A request with no tools is a side job, such as naming the session.
    const call = body.tools?.length > 0 ? calls[made++] : undefined;
    const answer = api.whole({ id: requests.length, model: body.model, ...(call ? { call } : { say: reply }) });
    if (body.stream || pathname.includes(':stream')) send(200, 'text/event-stream', api.events(answer).map(frame).join(''));
    else send(200, 'application/json', JSON.stringify(answer));
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}
