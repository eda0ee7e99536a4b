import { defineCommand } from '../../command.js';
import { IMPORT_OPTIONS, printImportedFiles } from '../../print-import.js';

export default defineCommand({
  name: 'scan',
  summary: 'Add the clones that are already on this machine',
  details:
    '--scan registers the clones below a folder from their remotes. With --link, one outside the workspace is used where it is.',
  options: {
    scan: { type: 'string', value: 'dir', summary: 'Find the clones below this folder' },
    depth: { type: 'number', value: 'n', summary: 'How many folders deep to scan (default 4)' },
    ...IMPORT_OPTIONS,
  },
  examples: ['import --scan ~/code --link'],
  run: async ({ scan = '', ...input }) => (await import('../../../import/import.js')).importClones({ ...input, scan }),
  print: printImportedFiles,
});
