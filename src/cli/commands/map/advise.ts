import { mapAdvisory } from '../../../map/freshness.js';
import { errorInfo } from '../../../support/errors.js';
import { defineCommand } from '../../command.js';

export default defineCommand({
  name: 'advise',
  summary: 'Tell an agent that starts when the map is out of date',
  hidden: true,
  run: async (input) => ({ advisory: await mapAdvisory(input).catch((error) => errorInfo(error).message) }),
  print: ({ advisory }, out) => advisory && out.line(advisory),
});
