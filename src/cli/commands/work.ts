import { defineCommand } from '../command.js';
import { GATE_COMMANDS } from './work/gates.js';
import { HOOK_COMMAND } from './work/hook.js';
import { STORY_COMMANDS } from './work/stories.js';
import { TRACKING_COMMANDS } from './work/tracking.js';

export default defineCommand({
  name: 'work',
  summary: 'Track work that spans days, with optional phases and review gates',
  details: 'An id may be shortened to any of its words, such as the ticket, and left out when one item is active.',
  subcommands: [...TRACKING_COMMANDS, ...GATE_COMMANDS, ...STORY_COMMANDS, HOOK_COMMAND],
  examples: ['work start "Add gift cards" --repo api,web', 'work log gift-cards "Added the endpoint"', 'work resume gift-cards'],
});
