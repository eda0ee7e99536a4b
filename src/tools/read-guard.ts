// Some tools have no setting that denies a file, but ask a hook before each read.
import type { Owner } from '../ownership/owner.js';
import type { Tool } from './tool.js';

const REASON = 'This file holds credentials. The connectors read it themselves.';

/** A script that refuses a call which names `file`. It has no character that a shell acts on inside "". */
function guardLine(file: string, refusal: string): string {
  // The call comes as JSON, in which a Windows separator takes two characters.
  const pattern = file.replaceAll('.', '[.]').replaceAll('/', '.{1,2}');
  return `node -e "if(/${pattern}/i.test(require('fs').readFileSync(0,'utf8')))console.log(JSON.stringify(${refusal}))"`;
}

export function writeReadGuards(writer: Pick<Owner, 'key' | 'item'>, { readHook }: Tool, files: readonly string[]): void {
  if (!readHook) return;
  const { file, event, matcher, format } = readHook;
  for (const guarded of files) {
    if (format === 'copilot') {
      const command = guardLine(guarded, `{permissionDecision:'deny',permissionDecisionReason:'${REASON}'}`);
      writer.key(file, ['version'], 1);
      writer.item(file, ['hooks', event], { type: 'command', matcher, command });
    } else {
      const command = guardLine(guarded, `{decision:'block',reason:'${REASON}'}`);
      writer.item(file, ['hooks', event], { matcher, hooks: [{ type: 'command', command }] });
    }
  }
}
