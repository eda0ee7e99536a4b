// The generated parts of the organisation and team layers. Agents load them at every start, so they have budgets.
import { markdownCode, markdownLink, markdownText } from '../files/markdown.js';
import type { Skill } from '../skills/read.js';
import { plural } from '../support/words.js';
import type { Contribution } from '../sync/contribution.js';
import type { Repo } from '../workspace/registry.js';
import type { TeamFolder } from './team-folders.js';

type Notes = Required<Pick<Contribution, 'rootNotes' | 'groupNotes' | 'repoNotes'>>;

const ROOT_LIST_BYTES = 2_400;
const TEAM_LIST_BYTES = 10_000;
const sizeOf = (lines: readonly string[]): number => Buffer.byteLength(lines.join('\n'));

/** The fullest of the forms that fits, else as much of the last as does, with a pointer to the whole list. */
function fitting(forms: readonly (() => string[])[], budget: number): string {
  let lines: string[] = [];
  for (const form of forms) {
    lines = form();
    if (sizeOf(lines) <= budget) return lines.join('\n');
  }
  let used = 0;
  const shown = lines.filter((line) => {
    used += sizeOf([line, '']);
    return used <= budget;
  });
  return [...shown, `- and ${lines.length - shown.length} more, listed in ${markdownLink('README.md', 'README.md')}`].join('\n');
}

const described = (label: string, description: string, most: number): string =>
  description ? `- ${label}: ${markdownText(description, most)}` : `- ${label}`;

export function repoFacts(repo: Repo, notes?: Notes): string[] {
  const commands = Object.entries(repo.commands ?? {}).map(
    ([task, line]) => `${markdownText(task, 30)} ${markdownCode(line.slice(0, 200))}`,
  );
  const facts = [
    repo.stack && repo.stack !== 'generic' && `Stack: ${markdownText(repo.stack, 40)}`,
    commands.length > 0 && `Commands: ${commands.join(', ')}`,
    !!repo.dependsOn?.length && `Depends on: ${markdownText(repo.dependsOn.join(', '), 300)}`,
  ].filter((fact) => typeof fact === 'string' && fact);
  return [...(facts.length > 0 ? [`${facts.join('. ')}.`] : []), ...(notes?.repoNotes[repo.path] ?? [])];
}

function repoList(repos: readonly Repo[], notes: Notes, budget: number): string {
  const line = (repo: Repo, most: number): string => described(markdownCode(`${repo.path}/`), most ? repo.description : '', most);
  return fitting(
    [
      () => repos.map((repo) => [line(repo, 300), ...repoFacts(repo, notes).map((fact) => `  - ${fact}`)].join('\n')),
      () => repos.map((repo) => line(repo, 100)),
      () => repos.map((repo) => line(repo, 0)),
    ],
    budget,
  );
}

const sections = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join('\n\n');
const groupNotes = (team: TeamFolder, notes: Notes): string[] => team.groups.flatMap(({ name }) => notes.groupNotes[name] ?? []);

export function rootLayerText(teams: readonly TeamFolder[], notes: Notes): string {
  const atRoot = teams.find((team) => team.folder === '');
  const inFolders = teams.filter((team) => team !== atRoot);
  const link = (team: TeamFolder): string => markdownLink(`${team.folder}/`, `${team.folder}/AGENTS.md`);
  const counted = (team: TeamFolder): string => `${link(team)} (${plural(team.repos.length, 'repo')})`;
  const withNames = (team: TeamFolder): string =>
    team.repos.length > 0 ? `${link(team)} (${markdownText(team.repos.map((repo) => repo.name).join(', '))})` : counted(team);
  const budget = atRoot && inFolders.length > 0 ? ROOT_LIST_BYTES / 2 : ROOT_LIST_BYTES;
  const forms = [
    () => inFolders.map((team) => described(withNames(team), team.description, 160)),
    () => inFolders.map((team) => described(counted(team), team.description, 80)),
    () => inFolders.map((team) => `- ${link(team)}`),
  ];
  return sections(
    '## Repos',
    teams.length === 0 && 'None yet. Add one with `yarn metarepo add repo <url> --group <group>`.',
    fitting(forms, budget),
    atRoot && sections(repoList(atRoot.repos, notes, budget), ...groupNotes(atRoot, notes)),
    ...notes.rootNotes,
  );
}

export function teamLayerText(team: TeamFolder, skills: readonly Skill[], notes: Notes): string {
  const scoped = skills.filter(({ group }) => group && team.groups.includes(group));
  const skillLines = (most: number) => () => scoped.map((skill) => described(markdownCode(skill.file), skill.description, most));
  return sections(
    markdownText(team.description, 600),
    '## Repos',
    team.repos.length > 0
      ? "Paths are from the workspace root. Read a repo's own AGENTS.md or CLAUDE.md before you edit it."
      : 'None yet.',
    repoList(team.repos, notes, TEAM_LIST_BYTES),
    scoped.length > 0 && sections('## Skills of this team', fitting([skillLines(300), skillLines(80)], TEAM_LIST_BYTES / 4)),
    ...groupNotes(team, notes),
  );
}
