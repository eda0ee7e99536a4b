import { connectorsIn, isShipped } from '../connectors/catalog.js';
import type { Contribute } from '../sync/contribution.js';
import { launcher } from '../tools/launcher.js';
import { SERVER_NAME } from './settings.js';

const contribute: Contribute = async (draft, { config }) => {
  if (config.mcp?.enabled === false) return {};
  const used = [...new Set([...connectorsIn(draft), ...Object.keys(config.connectors ?? {})])].filter(isShipped).sort();
  const optionalEnv = used.length > 0 ? (await import('../connectors/services.js')).variablesOf(used, config) : undefined;
  return {
    mcpServers: { [SERVER_NAME]: { ...launcher(['mcp']), optionalEnv, readOnly: !config.mcp?.writes, alwaysLoad: true } },
  };
};

export default contribute;
