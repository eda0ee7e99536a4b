import { markdownCode, markdownText } from '../files/markdown.js';
import type { Contribute } from '../sync/contribution.js';
import { ARCHITECTURE_ENDING, NOTES, noteFiles } from './places.js';

const KINDS = [
  { folder: NOTES.architecture, ending: ARCHITECTURE_ENDING, lead: 'Architecture', what: 'how each repo is built' },
  {
    folder: NOTES.repos,
    ending: '.md',
    lead: 'Patterns and gotchas from past tickets',
    what: 'what past tickets taught about each repo',
  },
];

const DESCRIPTIONS = {
  '.ai/prompts': 'What `investigate` and `intel` ask a model.',
  '.ai/prompts/shared': 'The prompts that every repo gets.',
  '.ai/prompts/intel': 'The prompts of `intel`.',
  ...Object.fromEntries(
    ['backend', 'frontend', 'mobile', 'library', 'infrastructure'].map((type) => [
      `.ai/prompts/${type}`,
      `Further prompts for ${type} repos.`,
    ]),
  ),
  'docs/intel': 'What past tickets taught, gathered by `intel`.',
  [NOTES.repos]: 'For each repo: patterns, gotchas and more, with the tickets that showed them.',
  [NOTES.tickets]: 'For each ticket: what was wanted and what was done.',
};

const contribute: Contribute = (draft, { repos }) => {
  const descriptions: Record<string, string> = { ...DESCRIPTIONS };
  const repoNotes: Record<string, string[]> = Object.create(null);
  const pointers: string[] = [];
  for (const { folder, ending, lead, what } of KINDS.filter((kind) => draft.exists(kind.folder))) {
    const fileOf = noteFiles(draft, repos, folder, ending);
    const noted = repos.filter((repo) => draft.exists(fileOf(repo)));
    for (const repo of noted) {
      repoNotes[repo.path] = [...(repoNotes[repo.path] ?? []), `${lead}: ${markdownCode(fileOf(repo))}`];
      // With a description, the index need not read hundreds of pages at every sync.
      descriptions[fileOf(repo)] = markdownText(repo.description, 200) || markdownCode(repo.path);
    }
    if (noted.length === 0) continue;
    pointers.push(`${markdownCode(`${folder}/<repo>${ending}`)} (${what})`);
    descriptions[folder] ??= 'How each repo is built, written by `investigate`.';
  }
  const note = `Before you change a repo, read its notes, if it has them: ${pointers.join(' and ')}. A model wrote them, so check what matters against the code.`;
  return { descriptions, repoNotes, rootNotes: pointers.length > 0 ? [note] : [] };
};

export default contribute;
