import { hostedSource } from '../../import-hosted.js';

export default hostedSource(
  'github',
  { type: 'string', value: 'org', summary: "Add a GitHub organisation's or user's repos" },
  {
    details:
      '--github and --gitlab skip archived repos, idle ones and those under "connectors.<host>.skip" in the settings, and report each.',
    examples: ['import --github acme'],
  },
);
