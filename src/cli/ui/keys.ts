// What each key does. Work is done by the ordinary commands, so that their checks and their output are the same.
import { chosenPaths, type Prompt, rowCount, type State, shownRepos, shownTasks, shownTrees } from './state.js';

export type Effect =
  | { kind: 'quit' | 'reload' }
  /** Repos, or none to clear it. */
  | { kind: 'focus'; paths: string[] }
  | { kind: 'command'; args: string[] /** Wait for a key before its output is hidden again. */; pause: boolean };

const command = (...args: string[]): Effect => ({ kind: 'command', args, pause: true });
const repoFlags = (state: State): string[] => chosenPaths(state).map((path) => `--repo=${path}`);
const PAGE = 10;

interface Binding {
  keys: string[];
  /** For the bottom line. */
  label?: string;
  view?: State['view'];
  /** It needs a row to act on. */
  onRow?: boolean;
  act(state: State): Effect | Partial<State>;
}

const move = (keys: string[], by: number): Binding => ({ keys, act: ({ cursor }) => ({ cursor: cursor + by }) });
const treeAt = (state: State): string => shownTrees(state)[state.cursor]?.name ?? '';

function toggled({ marked }: State, paths: readonly string[]): Set<string> {
  const allMarked = paths.every((path) => marked.has(path));
  return new Set(allMarked ? [...marked].filter((path) => !paths.includes(path)) : [...marked, ...paths]);
}

const shownPaths = (state: State): string[] => shownRepos(state).map(({ path }) => path);
const onRepos = { view: 'repos', onRow: true } as const;
const onTrees = { view: 'trees', onRow: true } as const;

export const BINDINGS: Binding[] = [
  move(['up', 'k'], -1),
  move(['down', 'j'], 1),
  move(['pageup'], -PAGE),
  move(['pagedown'], PAGE),
  move(['home', 'g'], Number.NEGATIVE_INFINITY),
  move(['end', 'G'], Number.POSITIVE_INFINITY),
  { keys: ['/'], label: 'filter', act: () => ({ prompt: { kind: 'filter' } }) },
  {
    keys: ['space'],
    label: 'mark',
    ...onRepos,
    act: (state) => ({
      marked: toggled(state, shownPaths(state).slice(state.cursor, state.cursor + 1)),
      cursor: state.cursor + 1,
    }),
  },
  { keys: ['a'], label: 'mark all', ...onRepos, act: (state) => ({ marked: toggled(state, shownPaths(state)) }) },
  { keys: ['f'], label: 'focus', ...onRepos, act: (state) => ({ kind: 'focus', paths: chosenPaths(state) }) },
  { keys: ['F'], label: 'unfocus', view: 'repos', act: () => ({ kind: 'focus', paths: [] }) },
  { keys: ['u'], label: 'update', ...onRepos, act: (state) => command('update', ...repoFlags(state)) },
  {
    keys: ['r'],
    label: 'run',
    ...onRepos,
    act: ({ tasks }) =>
      tasks[0] ? { prompt: { kind: 'task', text: '', index: 0 } } : { message: 'There are no tasks. See `metarepo run --help`.' },
  },
  { keys: ['n'], label: 'new tree', ...onRepos, act: () => ({ prompt: { kind: 'name', text: '' } }) },
  {
    keys: ['enter'],
    label: 'shell',
    ...onTrees,
    act: (state) => ({ kind: 'command', args: ['tree', 'shell', treeAt(state)], pause: false }),
  },
  { keys: ['s'], label: 'status', ...onTrees, act: (state) => command('tree', 'status', treeAt(state)) },
  { keys: ['u'], label: 'refresh', ...onTrees, act: (state) => command('tree', 'refresh', treeAt(state)) },
  { keys: ['d'], label: 'take down', ...onTrees, act: (state) => ({ prompt: { kind: 'down', tree: treeAt(state) } }) },
  { keys: ['tab', 'left', 'right'], label: 'trees', view: 'repos', act: () => ({ view: 'trees', cursor: 0, filter: '' }) },
  { keys: ['tab', 'left', 'right'], label: 'repos', view: 'trees', act: () => ({ view: 'repos', cursor: 0, filter: '' }) },
  { keys: ['escape'], act: ({ filter }) => (filter ? { filter: '' } : { marked: new Set() }) },
  { keys: ['R', 'ctrl-l'], label: 'reload', act: () => ({ kind: 'reload' }) },
  { keys: ['q'], label: 'quit', act: () => ({ kind: 'quit' }) },
];

function edited(text: string, key: string): string {
  if (key === 'backspace') return [...text].slice(0, -1).join('');
  if (key === 'ctrl-u') return '';
  return key === 'space' ? `${text} ` : [...key].length === 1 ? text + key : text;
}

/** The prompt is closed unless the result opens it again. */
function answer(state: State, prompt: Prompt, key: string): Effect | Partial<State> {
  if (key === 'escape') return prompt.kind === 'filter' ? { filter: '' } : {};
  if (prompt.kind === 'down') return key === 'y' ? command('tree', 'down', prompt.tree) : {};
  if (prompt.kind === 'filter')
    return ['enter', 'down'].includes(key) ? {} : { prompt, filter: edited(state.filter, key), cursor: 0 };
  const text = edited(prompt.text, key);
  if (prompt.kind === 'name')
    return key === 'enter' && text.trim()
      ? command('tree', 'new', ...repoFlags(state), '--', text.trim())
      : { prompt: { ...prompt, text } };
  const tasks = shownTasks(state, text);
  const task = tasks[prompt.index];
  if (key === 'enter' && task) return command('run', task, ...repoFlags(state));
  const step = ['tab', 'right', 'down'].includes(key) ? 1 : ['left', 'up'].includes(key) ? tasks.length - 1 : 0;
  return { prompt: { ...prompt, text, index: text === prompt.text && tasks[0] ? (prompt.index + step) % tasks.length : 0 } };
}

export function keepCursorOnRow(state: State): void {
  state.cursor = Math.max(0, Math.min(state.cursor, rowCount(state) - 1));
}

/** Changes the state, and returns what else must happen. */
export function press(state: State, key: string): Effect | undefined {
  if (key === 'ctrl-c') return { kind: 'quit' };
  const { prompt, view } = state;
  const binding = BINDINGS.find(
    (known) => known.keys.includes(key) && (known.view ?? view) === view && !(known.onRow && rowCount(state) === 0),
  );
  const result = prompt ? answer(state, prompt, key) : (binding?.act(state) ?? {});
  Object.assign(state, { prompt: undefined, message: undefined });
  if ('kind' in result) return result;
  keepCursorOnRow(Object.assign(state, result));
  return undefined;
}
