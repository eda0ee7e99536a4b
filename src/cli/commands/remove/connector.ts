import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'connector',
  summary: 'Remove a connector, and the unedited skills that need it',
  args: { services: { summary: 'The connectors, such as jira', variadic: true } },
  options: { force: { type: 'boolean', summary: 'Delete edits that git does not have' }, ...DRY_RUN },
  examples: ['remove connector slack'],
  async run(input) {
    const names = input.services.flatMap((name) => name.split(','));
    return (await import('../../../connectors/manage.js')).removeConnectors({ ...input, names });
  },
  print: (result, out, { services }) =>
    printChange(result, out, `Removed ${services.join(', ')}. Your credentials were left as they are.`),
});
