import { execFileSync } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import type { Folder } from '../support/folder.js';

/** A real terminal, in a tmux server of its own that ends with the test. */
export function openTerminal(folder: Folder, program: string[], { columns = 100, rows = 24 } = {}) {
  const env = { ...folder.env, LANG: 'C.UTF-8' };
  const socket = `${folder.env.HOME}/tmux-${Math.random().toString(36).slice(2, 8)}`;
  const tmux = (...args: string[]) =>
    execFileSync('tmux', ['-u', '-S', socket, ...args], { cwd: folder.dir, env, encoding: 'utf8' });
  tmux('new-session', '-d', '-x', String(columns), '-y', String(rows), ...program);
  onTestFinished(() => void tmux('kill-server'));
  const screen = () => tmux('capture-pane', '-p', '-J');
  return {
    tmux,
    screen,
    press: (...keys: string[]) => tmux('send-keys', ...keys),
    type: (text: string) => tmux('send-keys', '-l', '--', text),
    shows: (text: string | RegExp) => expect.poll(screen, { timeout: 60_000, interval: 100 }).toMatch(text),
    lacks: (text: string) => expect.poll(screen, { timeout: 60_000, interval: 100 }).not.toContain(text),
  };
}
