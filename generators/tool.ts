import type { Generator } from '../src/generate/generator.js';
import { unique } from '../src/support/collections.js';
import { requireTool } from '../src/tools/chosen.js';
import { readConfig, setSetting } from '../src/workspace/config.js';

export const toolGenerator: Generator<{ ids: string[] }> = {
  name: 'tool',
  description: 'An agent tool to generate files for',
  actions({ ids }, draft) {
    const config = readConfig(draft);
    const tools = unique([...config.tools, ...ids.map((id) => requireTool(config, id).id)]);
    return [{ type: 'edit', edit: () => setSetting(draft, ['tools'], tools) }];
  },
};
