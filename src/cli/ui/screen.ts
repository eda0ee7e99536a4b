// Turns the state into lines that fit the terminal.
import stringWidth from 'fast-string-width';
import { plural, someOf } from '../../support/words.js';
import type { Tree } from '../../trees/find.js';
import type { Tone } from '../output.js';
import { BINDINGS } from './keys.js';
import { chosenPaths, type RepoRow, type State, shownRepos, shownTasks, shownTrees } from './state.js';

export type Piece = { text: string; tone?: Tone };
export type Line = Piece[];

const piece = (text: string, tone?: Tone): Piece => ({ text: text.replace(/\p{Cc}+/gu, ' '), tone });

function cut(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  let kept = '';
  for (const character of text) {
    if (stringWidth(kept + character) >= width) break;
    kept += character;
  }
  return width > 0 ? `${kept}…` : '';
}

function clip(line: Line, width: number): Line {
  let left = width;
  return line.map(({ text, tone }) => {
    const shown = cut(text, left);
    left -= stringWidth(shown);
    return { text: shown, tone };
  });
}

function repoCells(repo: RepoRow, { marked }: State): Line {
  const { outcome, branch, operation, changes = 0, ahead, behind } = repo;
  const states = {
    clean: piece('clean', 'dim'),
    dirty: piece(plural(changes, 'change'), 'warn'),
    failed: piece('unreadable', 'bad'),
    'not-cloned': piece('not cloned', 'dim'),
  };
  return [
    piece(marked.has(repo.path) ? '[x]' : '[ ]', marked.has(repo.path) ? 'good' : 'dim'),
    piece(repo.focused ? `${repo.path} *` : repo.path, repo.focused ? 'accent' : undefined),
    piece(branch === null ? 'detached' : (branch ?? '')),
    operation ? piece(operation, 'bad') : outcome ? states[outcome] : piece('…', 'dim'),
    piece([ahead && `${ahead} ahead`, behind && `${behind} behind`].filter(Boolean).join(', '), 'warn'),
    piece([repo.tags.map((tag) => `#${tag}`).join(' '), repo.description].filter(Boolean).join('  '), 'dim'),
  ];
}

function treeCells({ name, branch, repos, state, path }: Tree, { tree }: State): Line {
  const names = repos.map((repo) => repo.name);
  const where = state === 'ready' ? piece(path, 'dim') : piece(state, 'bad');
  return [piece(name === tree ? `${name} (here)` : name), piece(branch), piece(someOf(names, 3)), where];
}

function table(state: State, width: number, height: number): Line[] {
  const isRepos = state.view === 'repos';
  const rows = isRepos
    ? shownRepos(state).map((repo) => repoCells(repo, state))
    : shownTrees(state).map((tree) => treeCells(tree, state));
  if (rows.length === 0) {
    const none = isRepos ? 'There are no repos.' : 'There are no trees. Mark some repos and press n.';
    return [[piece(`  ${state.filter ? 'Nothing matches. Escape clears the filter.' : none}`, 'dim')]];
  }
  const header = (isRepos ? ['', 'REPO', 'BRANCH', 'STATE', 'REMOTE', ''] : ['TREE', 'BRANCH', 'REPOS', 'PATH']).map((text) =>
    piece(text, 'dim'),
  );
  const widest = (column: number): number => Math.max(...[header, ...rows].map((row) => stringWidth(row[column]?.text ?? '')));
  const widths = header.slice(0, -1).map((_, column) => Math.min(widest(column), Math.floor(width * 0.4)));
  const align = (row: Line, isCurrent: boolean): Line => [
    piece(isCurrent ? '> ' : '  ', 'accent'),
    ...row.map(({ text, tone }, column) => {
      const room = widths[column];
      const shown = room === undefined ? text : cut(text, room);
      return piece(
        shown + ' '.repeat(room === undefined ? 0 : room + 2 - stringWidth(shown)),
        tone ?? (isCurrent ? 'bold' : undefined),
      );
    }),
  ];
  const room = Math.max(1, height - 1);
  const top = Math.max(0, Math.min(state.cursor - Math.floor(room / 2), rows.length - room));
  return [align(header, false), ...rows.slice(top, top + room).map((row, index) => align(row, top + index === state.cursor))];
}

function title(state: State): Line {
  const { workspace, tree, view, repos, trees, focus, marked, filter } = state;
  const tab = (name: State['view'], count: number): Piece =>
    name === view ? piece(`  [${name} ${count}]`, 'accent') : piece(`   ${name} ${count} `, 'dim');
  const facts = [
    filter && `filter: ${filter}`,
    marked.size > 0 && `${marked.size} marked`,
    focus[0] && `* focus: ${focus.join(', ')}`,
  ];
  const name = tree ? `${workspace}, tree ${tree}` : workspace;
  return [
    piece(name, 'bold'),
    tab('repos', repos.length),
    tab('trees', trees.length),
    piece(`  ${facts.filter(Boolean).join('   ')}`, 'warn'),
  ];
}

function keyHelp({ view }: State, width: number): Line[] {
  const lines: Line[] = [[]];
  let used = 0;
  for (const { keys, label } of BINDINGS.filter((binding) => binding.label && (binding.view ?? view) === view)) {
    const size = `${keys[0]} ${label}  `.length;
    if (used + size > width) {
      lines.push([]);
      used = 0;
    }
    lines.at(-1)?.push(piece(keys[0] ?? '', 'accent'), piece(` ${label}  `, 'dim'));
    used += size;
  }
  return lines;
}

function footer(state: State, width: number): Line[] {
  const { prompt, message } = state;
  if (!prompt) return [[piece(message ?? '', 'warn')], ...keyHelp(state, width)];
  const asking = (question: string, typed: string): Line => [piece(question, 'bold'), piece(`${typed}_`)];
  const hint = [piece('enter accepts, escape cancels', 'dim')];
  const chosen = plural(chosenPaths(state).length, 'repo');
  if (prompt.kind === 'filter') return [asking('Filter: ', state.filter), hint];
  if (prompt.kind === 'name') return [asking(`Name the new tree of ${chosen}: `, prompt.text), hint];
  if (prompt.kind === 'down')
    return [[piece(`Take down ${prompt.tree}? (y/n)`, 'bold')], [piece('It refuses if work would be lost.', 'dim')]];
  const tasks = shownTasks(state, prompt.text).map((task, index) =>
    index === prompt.index ? piece(`[${task}] `, 'accent') : piece(` ${task}  `),
  );
  const choices = tasks.length > 0 ? tasks.slice(Math.max(0, prompt.index - 2)) : [piece('No task matches.', 'dim')];
  return [asking(`Run in ${chosen}: `, prompt.text), choices, [piece('tab picks, ', 'dim'), ...hint]];
}

/** Exactly `height` lines, none wider than `width`. */
export function render(state: State, width: number, height: number): Line[] {
  const bottom = footer(state, width);
  const room = Math.max(2, height - bottom.length - 2);
  const body = table(state, width, room);
  const gap = Array.from({ length: room - body.length }, (): Line => []);
  return [title(state), [], ...body, ...gap, ...bottom].slice(0, height).map((line) => clip(line, width));
}
