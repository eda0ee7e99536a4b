import { text } from 'node:stream/consumers';
import type { ContractChange } from '../../../contracts/changes.js';
import { openWorkspaceOfHook } from '../../../contracts/hook-workspace.js';
import { type ErrorInfo, errorInfo } from '../../../support/errors.js';
import { requireRepo } from '../../../workspace/selection.js';
import { defineCommand } from '../../command.js';
import { printChanges } from '../../print-changes.js';

export default defineCommand({
  name: 'pre-push',
  summary: "What a clone's pre-push hook runs",
  hidden: true,
  args: { repo: { summary: 'The repo' } },
  async run(input, { out }): Promise<{ changes: ContractChange[]; refusal?: ErrorInfo }> {
    if (!/^(0|false|)$/i.test(process.env.METAREPO_SKIP_GATE ?? '')) return { changes: [] };
    try {
      const workspace = openWorkspaceOfHook(input);
      const [{ breakingInPush }, { breakingFailure }] = await Promise.all([
        import('../../../contracts/gate.js'),
        import('../../../contracts/diff.js'),
      ]);
      const changes = await breakingInPush(
        workspace,
        requireRepo(workspace, input.repo),
        process.stdin.isTTY ? '' : await text(process.stdin),
      );
      const refusal = breakingFailure(changes);
      return { changes, refusal: refusal && { ...refusal, hint: `${refusal.hint} To push anyway, set METAREPO_SKIP_GATE=1.` } };
    } catch (error) {
      // Only a breaking change may stop a push.
      out.notice('warning', `The contracts were not checked. ${errorInfo(error).message}`);
      return { changes: [] };
    }
  },
  print: ({ changes }, out) => printChanges(changes, out),
  failure: ({ refusal }) => refusal,
});
