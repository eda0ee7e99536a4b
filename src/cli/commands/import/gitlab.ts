import { hostedSource } from '../../import-hosted.js';

export default hostedSource(
  'gitlab',
  { type: 'string', value: 'path', summary: "Add a GitLab group's projects, with its subgroups'" },
  { examples: ['import --gitlab acme/web --dry-run'] },
);
