// The optional team of subagents. It is derived from the registry, so it follows the repos as they change.
import { formatFrontmatter } from '../files/frontmatter.js';
import { markdownCode, markdownText } from '../files/markdown.js';
import { hashOf } from '../files/text.js';
import { repoFacts } from '../layers/text.js';
import { groupBy } from '../support/collections.js';
import { oneLine, slugify, someOf } from '../support/words.js';
import { readAsset } from '../workspace/assets.js';
import type { Repo } from '../workspace/registry.js';
import type { Workspace } from '../workspace/workspace.js';

export interface Member {
  name: string;
  /** As a canonical file would read. */
  text: string;
  repos?: string[];
}

/** Every subagent's description is sent with every request, so past this there is one specialist a group. */
const MOST_REPO_SPECIALISTS = 12;
const MOST_REPOS_DESCRIBED = 40;
const STANDING_MEMBERS = ['coordinator', 'architecture-reviewer', 'style-reviewer', 'code-reviewer'];

const template = (name: string): string => readAsset(`templates/team/${name}.md`);

function describeRepo(repo: Repo): string {
  const about = repo.description ? `: ${markdownText(repo.description, 300)}` : '';
  return [`- ${markdownCode(`${repo.path}/`)}${about}`, ...repoFacts(repo).map((fact) => `  - ${fact}`)].join('\n');
}

function specialist(name: string, label: string, repos: readonly Repo[]): Member {
  const paths = repos.map((repo) => repo.path);
  const stacks = [...new Set(repos.flatMap(({ stack }) => (stack && stack !== 'generic' ? stack : [])))];
  const stack = stacks.length > 0 ? ` (${someOf(stacks, 3)})` : '';
  const description = oneLine(`Changes and verifies the code of ${label}${stack}. Use it for work in ${someOf(paths, 4)}.`, 400);
  const listed = repos.slice(0, MOST_REPOS_DESCRIBED).map(describeRepo);
  if (repos.length > listed.length) listed.push(`- and ${repos.length - listed.length} more, listed in the registry`);
  const body = `${template('specialist')}\n## Your repos\n\n${listed.join('\n')}\n`;
  return { name, repos: paths, text: formatFrontmatter({ description, role: 'specialist' }, body) };
}

export function teamOf({ repos, groups }: Workspace): Member[] {
  const areas =
    repos.length <= MOST_REPO_SPECIALISTS
      ? repos.map((repo) => ({ label: repo.name, key: repo.path, repos: [repo] }))
      : groups.filter((group) => group.repos.length > 0).map(({ name, repos }) => ({ label: name, key: name, repos }));
  const bySlug = groupBy(areas, ({ label }) => slugify(slugify(label).slice(0, 44)));
  const specialists = [...bySlug].flatMap(([slug, sharing]) =>
    sharing.map((area) => {
      const isDistinct = slug !== '' && sharing.length === 1;
      const name = slugify(`${slug} ${isDistinct ? '' : hashOf(area.key).slice(0, 6)} specialist`);
      return specialist(name, area.label, area.repos);
    }),
  );
  return [...STANDING_MEMBERS.map((name) => ({ name, text: template(name) })), ...specialists];
}
