import { formatYaml } from '../src/files/yaml.js';
import type { Generator } from '../src/generate/generator.js';
import { assertValidName } from '../src/skills/rules.js';
import { subagentFile } from '../src/subagents/read.js';
import { usageError } from '../src/support/errors.js';
import { oneLine } from '../src/support/words.js';
import { setSetting } from '../src/workspace/config.js';

export interface AgentAnswers {
  name?: string;
  description?: string;
  readOnly?: boolean;
  role?: string;
  model?: string;
  /** Turn on the generated team, instead of adding one subagent. */
  team?: boolean;
}

export const AGENT_TEMPLATE = 'templates/new/agent.md.hbs';

export const agentGenerator: Generator<AgentAnswers> = {
  name: 'agent',
  description: 'A subagent, written once for every agent tool',
  actions({ name, description: given, readOnly, role, model, team }) {
    if (!name === !team)
      throw usageError('usage', "Give either a subagent's name or --team.", 'See `metarepo add agent --help`.');
    if (!name) return [{ type: 'edit', edit: (draft) => setSetting(draft, ['agents', 'team'], true) }];
    assertValidName(name, 'subagent');
    const description = oneLine(given ?? '') || `Use for the work of a ${name.replaceAll('-', ' ')}.`;
    const frontmatter = formatYaml({ name, description, readOnly: readOnly || undefined, role, model });
    return [{ type: 'new-file', path: subagentFile(name), templateFile: AGENT_TEMPLATE, data: { frontmatter } }];
  },
};
