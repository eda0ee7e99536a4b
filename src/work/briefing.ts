import { oneLine, plural, shellWord } from '../support/words.js';
import type { Briefing, WorkRepo } from './overview.js';

const RECENT_DECISIONS = 8;

export function describeRepo(repo: WorkRepo): string {
  const { path, branch, commit, changes, ahead, behind, upstream, operation, workBranch, hasWorkBranch } = repo;
  if (repo.error) return repo.error.message;
  if (!repo.cloned)
    return `not cloned (\`yarn setup --repo ${shellWord(path)}\`)${workBranch ? `. The work is on ${workBranch}` : ''}`;
  const facts = [
    branch ?? `detached at ${commit?.slice(0, 7)}`,
    operation && `${operation} under way`,
    changes ? `${plural(changes, 'file')} not committed` : 'clean',
    branch && !upstream ? 'never pushed' : !!ahead && `${ahead} to push`,
    !!behind && `${behind} to pull`,
  ];
  const way = hasWorkBranch
    ? `\`git -C ${shellWord(path)} switch ${shellWord(workBranch ?? '')}\``
    : 'this clone does not have it yet';
  return facts.filter(Boolean).join(', ') + (hasWorkBranch === undefined ? '' : `. The work is on ${workBranch}: ${way}`);
}

export function describeStanding({
  archived,
  protocol,
  phase,
  phases,
  gate,
}: Pick<Briefing, 'archived' | 'protocol' | 'phase' | 'phases' | 'gate'>): string {
  if (!protocol) return archived ? 'Archived.' : 'Active, with no protocol.';
  const path = phases.map((id) => (id === phase ? `[${id}]` : id)).join(' > ');
  const where = archived
    ? 'Archived.'
    : !phase
      ? 'Finished.'
      : gate === 'none'
        ? 'No gate.'
        : `The gate is ${gate ?? 'unknown'}.`;
  return `Protocol ${protocol}: ${path || phase}. ${where}`;
}

/** The briefing as Markdown, short however long the item has run. */
export function briefingText(briefing: Briefing): string {
  const { id, title, ticket, path, overview, decisions, waves } = briefing;
  const list = (heading: string, lines: string[]): string[] => (lines.length > 0 ? [`## ${heading}\n${lines.join('\n')}`] : []);
  const bullets = (lines: readonly string[], most = 300): string[] => lines.map((line) => `- ${oneLine(line, most)}`);
  const earlier = decisions.length - RECENT_DECISIONS;
  const stories = (wave: Briefing['waves'][number]): string =>
    wave.stories.map((story) => `${story.id} ${story.status}`).join(', ');
  return [
    `# ${title}\n${[id, ticket, path].filter(Boolean).join(' | ')}\n${describeStanding(briefing)}`,
    ...(briefing.tree ? [`Work in its tree, which all paths here are from: ${briefing.tree}`] : []),
    ...(overview ? [oneLine(overview, 800)] : []),
    ...list('Next', [
      ...briefing.next.map((step, index) => `${index + 1}. ${oneLine(step, 300)}`),
      ...bullets(briefing.actions, 600),
    ]),
    ...list(
      'Waves',
      bullets(waves.map((wave) => `Wave ${wave.wave}, ${wave.repo}: ${wave.status}${stories(wave) && ` (${stories(wave)})`}`)),
    ),
    ...list(
      'Repos',
      bullets(
        briefing.repos.map((repo) => `${repo.path}: ${describeRepo(repo)}`),
        500,
      ),
    ),
    ...list('Latest progress', bullets(briefing.recent)),
    ...list(
      'Decisions',
      bullets([...(earlier > 0 ? [`(${earlier} earlier, in ${path})`] : []), ...decisions.slice(-RECENT_DECISIONS)]),
    ),
  ].join('\n\n');
}
