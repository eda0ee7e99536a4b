import { defineCommand } from '../command.js';
import pull from './cloak/pull.js';
import push from './cloak/push.js';
import status from './cloak/status.js';

export default defineCommand({
  name: 'cloak',
  summary: 'Work on a copy with names and secrets hidden, and bring the edits back',
  subcommands: [pull, push, status],
  examples: ['cloak pull --source . --dest ../cloaked --replace XCorp=Acme --all', 'cloak push --source ../cloaked'],
});
