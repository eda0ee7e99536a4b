import { text } from 'node:stream/consumers';
import { isRecord } from '../../../support/collections.js';
import { type Command, defineCommand } from '../../command.js';

async function readEvent(): Promise<Record<string, unknown>> {
  try {
    const event: unknown = JSON.parse(process.stdin.isTTY ? '' : await text(process.stdin));
    return isRecord(event) ? event : {};
  } catch {
    return {};
  }
}

/** Exit code 2 would block the agent for ever over a broken file, so an error here is only passed on as words. */
async function orMessage(work: () => Promise<object>): Promise<{ reply: object }> {
  try {
    return { reply: await work() };
  } catch (error) {
    return { reply: { systemMessage: `metarepo work: ${(error as Error).message}` } };
  }
}

const sessionStart = defineCommand({
  name: 'session-start',
  summary: 'Tell a starting agent which items are active',
  run: (place) =>
    orMessage(async () => {
      const additionalContext = (await import('../../../work/announce.js')).announceWork(place);
      return { additionalContext, hookSpecificOutput: { hookEventName: 'SessionStart', additionalContext } };
    }),
  print: ({ reply }, out) => out.line(JSON.stringify(reply)),
});

const stop = defineCommand({
  name: 'stop',
  summary: 'Send an agent back to work while its gate fails',
  run: (place) =>
    orMessage(async () => {
      const reason = await (await import('../../../work/stop-hook.js')).reasonToContinue(place, await readEvent());
      return reason ? { decision: 'block', reason } : {};
    }),
  print: ({ reply }, out) => out.line(JSON.stringify(reply)),
});

export const HOOK_COMMAND: Command = defineCommand({
  name: 'hook',
  summary: "What agent tools' hooks run",
  hidden: true,
  subcommands: [sessionStart, stop],
});
