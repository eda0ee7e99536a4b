// `npm run metarepo sync --dry-run` gives the flag to npm, and would really sync. npm leaves it in the environment.
import { usageError } from '../support/errors.js';
import type { Command } from './command.js';
import { flagOf } from './options.js';

const OUR_SCRIPTS = ['setup', 'update', 'metarepo', 'npx'];
const SELECTORS = ['repo', 'group', 'exclude'];
/** These may come from someone's .npmrc instead, as may most flags that take a value. */
const NPM_SETTINGS = ['force', 'offline', 'link', 'global'];

function wasTaken(flag: string): boolean {
  const value = process.env[`npm_config_${flag.replace(/^no-/, '').replaceAll('-', '_')}`];
  return value !== undefined && (value === '' || value === 'false') === flag.startsWith('no-');
}

export function assertNpmTookNoFlag({ options = {} }: Command, words: readonly string[]): void {
  const { npm_config_user_agent: agent, npm_lifecycle_event: script = '' } = process.env;
  if (!agent?.startsWith('npm/') || !OUR_SCRIPTS.includes(script)) return;
  const taken = Object.entries(options)
    .filter(([key, { type }]) => (type === 'boolean' ? !NPM_SETTINGS.includes(key) : SELECTORS.includes(key)))
    .map(([key]) => flagOf(key))
    .find((flag) => wasTaken(flag) && !words.some((word) => word.split('=')[0] === `--${flag}`));
  if (!taken) return;
  const example =
    script === 'npx' ? 'npm create metarepo acme --' : `npm run ${script} --${script === 'metarepo' ? ' <command>' : ''}`;
  throw usageError(
    'usage',
    `npm took --${taken} for itself, so nothing was run.`,
    `Put \`--\` first: \`${example} --${taken}\`.`,
  );
}
