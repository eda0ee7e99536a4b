import { CONNECTOR_IDS, EXAMPLE_FILE } from '../../../connectors/catalog.js';
import { suggest } from '../../../support/words.js';
import { LAYOUT } from '../../../workspace/layout.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printPlan } from '../../print.js';

export default defineCommand({
  name: 'connector',
  summary: 'Add scripts that reach tickets, logs, pipelines, chat or data',
  details: `We ship ${CONNECTOR_IDS.join(', ')}. Any other name scaffolds a connector of your own, with a skill.`,
  args: { services: { summary: 'The services, such as jira or gitlab', variadic: true } },
  options: DRY_RUN,
  examples: ['add connector jira gitlab', 'add connector pagerduty'],
  async run(input) {
    const names = input.services.flatMap((name) => name.split(','));
    return (await import('../../../connectors/manage.js')).addConnectors({ ...input, names });
  },
  print(result, out) {
    printPlan(result, out);
    if (result.dryRun) return;
    for (const { name, path } of result.connectors.filter(({ scaffolded }) => scaffolded)) {
      const nearest = suggest(name, CONNECTOR_IDS);
      out.line(
        `We ship no "${name}", so ${path}/ is a scaffold for you to edit.`,
        nearest.startsWith('Did') ? ` ${nearest}` : '',
      );
    }
    if (result.skills.length > 0) out.line(`Skills that use the connectors: ${result.skills.join(', ')}.`);
    out.line(`Put your credentials in ${LAYOUT.credentials}, which git ignores. ${EXAMPLE_FILE} shows how.`);
    out.line('Then try them with `yarn metarepo doctor --connectors`.');
  },
});
