// Load this with `import()`, and only when `terminal.interactive`.
import type { Key } from 'node:readline';
import { Prompt } from '@clack/core';
import { oneLine, plural } from '../../support/words.js';
import { usesColour } from '../output.js';
import { answer } from '../prompts.js';
import { FileTree, type Row } from './file-tree.js';

/** The lines around the rows. */
const FRAME_LINES = 7;
const HELP = '↑↓ move  ←→ fold  space choose  ctrl-a all  pgup/pgdn page  enter done';

const pageSize = (): number => Math.max(3, Math.min(20, (process.stdout.rows || 24) - FRAME_LINES));
const paint = (code: number, text: string): string => (usesColour(process.stdout) ? `\u001b[${code}m${text}\u001b[0m` : text);

const KEYS: Record<string, (tree: FileTree) => void> = {
  up: (tree) => tree.move(-1),
  down: (tree) => tree.move(1),
  pageup: (tree) => tree.move(-pageSize()),
  pagedown: (tree) => tree.move(pageSize()),
  home: (tree) => tree.move(-tree.rows.length),
  end: (tree) => tree.move(tree.rows.length),
  right: (tree) => tree.setOpen(true),
  left: (tree) => tree.setOpen(false),
  space: (tree) => tree.toggle(),
  tab: (tree) => tree.toggle(),
  backspace: (tree) => tree.search([...tree.query].slice(0, -1).join('')),
  'ctrl-a': (tree) => tree.toggleAll(),
  'ctrl-u': (tree) => tree.search(''),
};

function press(tree: FileTree, { name = '', ctrl, meta, sequence = '' }: Key): void {
  const action = KEYS[ctrl ? `ctrl-${name}` : name];
  if (action) action(tree);
  else if (!ctrl && !meta && /^\P{Cc}+$/u.test(sequence)) tree.search(tree.query + sequence);
}

function drawRow(tree: FileTree, row: Row, isCurrent: boolean): string {
  const chosen = tree.countChosen(row.files);
  const box = chosen === 0 ? '◻' : chosen === row.files.length ? '◼' : '◧';
  const note = row.isFolder ? `${chosen}/${row.files.length}` : tree.fixed.has(row.path) ? 'pulled' : '';
  const room = Math.max(10, (process.stdout.columns || 80) - row.depth * 2 - note.length - 13);
  const name = oneLine(row.name, room) + (row.isFolder ? '/' : '');
  const arrow = row.isFolder ? (row.isOpen ? '▾' : '▸') : ' ';
  const label = `${'  '.repeat(row.depth)}${arrow} ${paint(chosen > 0 ? 32 : 2, box)} ${isCurrent ? paint(36, name) : name}`;
  return `${isCurrent ? paint(36, '❯') : ' '} ${label}  ${paint(2, note)}`;
}

function draw(tree: FileTree, message: string, state: string, error: string): string {
  const count = `${plural(tree.chosen.size, 'file')} chosen`;
  if (state === 'submit' || state === 'cancel')
    return `│\n◇  ${message}\n│  ${paint(2, state === 'submit' ? count : 'cancelled')}`;
  const page = Math.floor(tree.cursor / pageSize());
  const first = page * pageSize();
  const rows = tree.rows.slice(first, first + pageSize()).map((row, index) => drawRow(tree, row, first + index === tree.cursor));
  const lines = [
    `Search: ${tree.query || paint(2, 'type to filter, such as api*.ts')}`,
    ...(rows.length > 0 ? rows : [paint(2, 'No file matches.')]),
    state === 'error'
      ? paint(33, error)
      : `${count}, page ${page + 1} of ${Math.max(1, Math.ceil(tree.rows.length / pageSize()))}`,
  ];
  return ['│', `◆  ${message}`, ...lines.map((line) => `│  ${line}`), `└  ${paint(2, HELP)}`].join('\n');
}

/** A searchable, paged tree in which files and whole folders are chosen. `fixed` shows as chosen already. */
export async function pickFiles(message: string, files: readonly string[], fixed: readonly string[]): Promise<string[]> {
  const tree = new FileTree(files, fixed);
  const prompt = new Prompt<undefined>(
    {
      validate: () => (tree.chosen.size + fixed.length > 0 ? undefined : 'Choose a file or a folder with the space bar.'),
      render() {
        return draw(tree, message, this.state, this.error);
      },
    },
    false,
  );
  prompt.on('key', (_character, key) => press(tree, key));
  await answer(prompt.prompt());
  return [...tree.chosen];
}
