import { defineCommand } from '../command.js';
import { EDIT_COMMANDS } from './tree/edit.js';
import { LOOK_COMMANDS } from './tree/look.js';
import { SHARE_COMMANDS } from './tree/share.js';

export default defineCommand({
  name: 'tree',
  summary: 'Work in an isolated set of worktrees, laid out like the workspace',
  details:
    'A tree is a git worktree of the workspace and of each chosen repo, all on one branch, in a folder beside the workspace. Agents and metarepo commands work there as they do at the root. Your own checkouts are never touched.',
  subcommands: [...EDIT_COMMANDS, ...LOOK_COMMANDS, ...SHARE_COMMANDS],
  examples: ['tree new fix-login api web', 'tree shell fix-login', 'tree down fix-login'],
});
