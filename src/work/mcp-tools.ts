import fs from 'node:fs';
import path from 'node:path';
import { defineMcpTool } from '../mcp/tool.js';
import type { Workspace } from '../workspace/workspace.js';
import { ACTIVE_FOLDER } from './layout.js';

const isOffered = ({ root }: Workspace): boolean => fs.existsSync(path.join(root, ACTIVE_FOLDER));

// Nothing here approves, overrides or advances: no gate can be passed through MCP.
export default [
  defineMcpTool({
    name: 'work_read',
    description: "Lists the active work items. With an id, says where that one stands, what is next, and each repo's branch.",
    parameters: { id: { type: 'string', description: "A work item's id" } },
    isOffered,
    news: async ({ root }) => (await import('./announce.js')).announceWork({ root }),
    async run({ id }, { root }) {
      if (!id) return (await import('./list.js')).listWork({ root });
      const [{ resumeWork }, { briefingText }] = await Promise.all([import('./overview.js'), import('./briefing.js')]);
      return briefingText(await resumeWork({ root, id }));
    },
  }),
  defineMcpTool({
    name: 'work_log',
    description: "Adds progress, next steps or a decision to a work item's tracking document.",
    parameters: {
      id: { type: 'string', description: "The work item's id", required: true },
      text: { type: 'string', description: 'What was done, or decided', required: true },
      reason: { type: 'string', description: 'Records the text as a decision, with this reason' },
      next: { type: 'strings', description: 'Next steps to add' },
      done: { type: 'strings', description: 'Next steps to tick off, by number or by their words' },
    },
    edits: true,
    isOffered,
    async run({ id, text, reason, next, done }, { root }) {
      const { logWork } = await import('./journal.js');
      const logged = await logWork({ root, id, text, reason: reason || undefined, next, done });
      return { id: logged.id, path: logged.path, next: logged.next };
    },
  }),
];
