import { FORMAT_IDS } from '../../../import/format-ids.js';
import { defineCommand } from '../../command.js';
import { IMPORT_OPTIONS, printImportedFiles } from '../../print-import.js';

export default defineCommand({
  name: 'file',
  summary: "Add the repos of another tool's manifest",
  details:
    'A <file> is a manifest of mani, meta, git submodules, vcstool, Google repo or VS Code, a repos.yaml, or a registry. Folders stay where they are, nothing in it is run, and a second import changes nothing. Then `setup` clones.',
  args: { file: { summary: 'A manifest', optional: true, value: 'file' } },
  options: {
    format: { type: 'string', choices: FORMAT_IDS, value: 'format', summary: `How to read the file: ${FORMAT_IDS.join(', ')}` },
    ...IMPORT_OPTIONS,
  },
  examples: ['import mani.yaml'],
  run: async ({ file = '', ...input }) => (await import('../../../import/import.js')).importManifest({ ...input, file }),
  print: printImportedFiles,
});
