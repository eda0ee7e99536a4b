import { defineAction } from '../shared/action.js';
import { readEnvironments } from '../shared/config.js';
import { GRAFANA } from '../shared/services.js';
import { cut } from '../shared/text.js';
import { connect, ENV_FLAG, serviceLabel } from './lib/client.js';
import { matcher, RANGE_FLAGS, timeRange } from './lib/logql.js';

export default defineAction(import.meta.url, {
  summary: 'List the environments, and the services and labels that have logs in one of them',
  example: '--env prod',
  flags: { env: ENV_FLAG, ...RANGE_FLAGS, limit: { type: 'number', summary: 'The most services (default 1000)' } },
  async run({ limit = 1000, ...input }, context) {
    const all = readEnvironments(context, GRAFANA);
    const environments = all.map(({ environment }) => environment);
    if (all.length > 1 && !input.env && !all[0]?.text('defaultEnvironment')) {
      return { environments, hint: 'Add --env to list the services of one.' };
    }
    const { start, end } = timeRange(input);
    const range = { start: `${start}`, end: `${end}` };
    const loki = await connect(context, input.env);
    const label = await serviceLabel(loki, range);
    const fixed = Object.entries(loki.settings.record('labels')).map(([name, value]) => matcher(name, [`${value}`]));
    const query = fixed.length > 0 ? `{${fixed.join(', ')}}` : undefined;
    // With no logs in the range, Loki leaves "data" out.
    const [labels, services] = await Promise.all([
      loki.get<string[]>('/labels', range),
      loki.get<string[]>(`/label/${label}/values`, { ...range, query }),
    ]);
    return {
      environments,
      env: loki.settings.environment,
      serviceLabel: label,
      services: (services ?? []).toSorted().slice(0, limit),
      labels: labels ?? [],
      ...cut((services ?? []).length > limit && 'There are more services. Raise --limit.'),
    };
  },
});
