import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'prompt',
  summary: 'Add a question that `investigate` asks about each repo',
  args: { name: { summary: "The prompt's name, in lowercase with hyphens" } },
  options: {
    description: { type: 'string', summary: 'What to find out' },
    type: { type: 'string', value: 'type', summary: 'Ask it only about repos of this type, such as backend' },
    context: { type: 'list', value: 'prompt', summary: 'Give it the answers of these earlier prompts' },
    files: { type: 'repeated', value: 'glob', summary: 'Show it these files. Default: any that fit' },
    keywords: { type: 'list', value: 'word', summary: 'Show it the files that hold these words' },
    ...DRY_RUN,
  },
  examples: ['add prompt caching --keywords redis,cache --context overview', 'add prompt accessibility --type frontend'],
  run: async (input) => (await import('../../../prompts/add.js')).addPrompt(input),
  print: (result, out) => printChange(result, out, `Now write the question in ${result.path}.`),
});
