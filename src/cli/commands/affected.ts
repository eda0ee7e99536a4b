import { affected } from '../../contracts/affected.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'affected',
  summary: 'List what a change reaches in other repos, and the order in which to update',
  details:
    'With a repo it lists all that uses it. With --since, or with neither for uncommitted edits, it lists only what uses the changed files.',
  args: { repo: { summary: 'The repo that changes', optional: true, value: 'repo' } },
  options: { since: { type: 'string', value: 'ref', summary: 'Go by what each repo has changed since this git ref' } },
  examples: ['affected users-service', 'affected --since origin/main'],
  run: (input) => affected(input),
  print({ changed, affected: reached, consumers, otherUsers, waves }, out, { since }) {
    if (changed.length === 0) return out.line(`No source file has changed since ${since ?? 'the last commits'}.`);
    const caveat = `A change of behaviour may ${reached.length > 0 ? 'also' : 'still'} reach ${otherUsers.join(', ')}. \`yarn metarepo affected <repo>\` lists every use.`;
    if (reached.length === 0 && otherUsers.length > 0)
      return out.line(`The changed files of ${changed.join(', ')} declare nothing that another repo uses.\n${caveat}`);
    if (reached.length === 0) return out.line(`A change in ${changed.join(', ')} reaches no other repo.`);
    out.line(`A change in ${changed.join(', ')} reaches:`);
    for (const { name, direct, through } of reached) {
      const own = consumers.filter(({ repo }) => repo === name);
      const how = !direct
        ? `through ${through.join(', ')}`
        : `${own.length > 0 ? 'uses' : 'declares that it depends on'} ${through.join(', ')}`;
      out.line('  ', { text: name, tone: 'bold' }, { text: `  ${how}`, tone: 'dim' });
      out.table(
        own.map(({ file, line, what, breaks }) => [
          `${file}:${line}`,
          what,
          { text: breaks ? `breaking: ${breaks}` : '', tone: 'bad' },
        ]),
        { indent: '    ' },
      );
    }
    if (otherUsers.length > 0) out.line({ text: caveat, tone: 'dim' });
    out.line('Update in this order:');
    for (const [at, wave] of waves.entries()) out.line(`  ${at + 1}. ${wave.join(', ')}`);
  },
});
