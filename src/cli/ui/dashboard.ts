// Owns the terminal while the dashboard runs, and gives it back however that ends.
import fs from 'node:fs';
import path from 'node:path';
import { emitKeypressEvents, type Key } from 'node:readline';
import { focus } from '../../across/focus.js';
import { runProcess } from '../../across/process.js';
import { errorInfo } from '../../support/errors.js';
import { shellWord } from '../../support/words.js';
import { RUNTIME_FOLDER } from '../../workspace/assets.js';
import type { SelectionFlags } from '../../workspace/selection.js';
import { Output } from '../output.js';
import { type Effect, keepCursorOnRow, press } from './keys.js';
import { render } from './screen.js';
import { takeSnapshot } from './snapshot.js';
import type { State } from './state.js';

const { stdin, stdout } = process;
/** The alternate screen, with no cursor and no wrapping. */
const ENTER = '\u001b[?1049h\u001b[?25l\u001b[?7l';
const LEAVE = '\u001b[?7h\u001b[?25h\u001b[?1049l';
const ENDING_SIGNALS = ['SIGTERM', 'SIGHUP'] as const;

function nameOf(text: string | undefined, { name = '', ctrl }: Key): string {
  if (ctrl) return `ctrl-${name}`;
  return name === 'return' ? 'enter' : text && /^[^\p{Cc} ]$/u.test(text) ? text : name;
}

class Dashboard {
  private readonly state: State;
  private readonly options: SelectionFlags & { root: string };
  private readonly out = new Output(stdout);
  private readonly keys: string[] = [];
  private wake: (() => void) | undefined;
  private isOnScreen = false;
  private loads = 0;

  constructor(state: State, options: SelectionFlags & { root: string }) {
    this.state = state;
    this.options = options;
  }

  async run(): Promise<void> {
    const quit = (): void => this.onKey(undefined, { name: 'c', ctrl: true });
    emitKeypressEvents(stdin);
    stdin.on('keypress', this.onKey).on('end', quit);
    stdout.on('resize', this.draw);
    for (const signal of ENDING_SIGNALS) process.on(signal, quit);
    try {
      this.show(true);
      this.reload();
      for (let effect: Effect | undefined; effect?.kind !== 'quit'; this.draw()) {
        effect = press(this.state, await this.nextKey());
        if (effect) await this.carryOut(effect);
        // The tree that we ran in was taken down.
        if (!fs.existsSync(this.options.root)) return;
      }
    } finally {
      this.show(false);
      stdin.off('keypress', this.onKey).off('end', quit);
      stdout.off('resize', this.draw);
      for (const signal of ENDING_SIGNALS) process.off(signal, quit);
    }
  }

  private readonly onKey = (text: string | undefined, key: Key): void => {
    // An escape that another key follows closely arrives as one chord.
    if (key.meta && key.name !== 'escape' && key.sequence?.length === 2) this.keys.push('escape', key.sequence.slice(1));
    else this.keys.push(nameOf(text, key));
    this.wake?.();
  };

  private async nextKey(): Promise<string> {
    if (this.keys.length === 0) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    return this.keys.shift() ?? '';
  }

  private listen(isOn: boolean): void {
    if (stdin.readable) stdin.setRawMode(isOn);
    if (isOn) stdin.resume();
    else stdin.pause();
  }

  private show(isOn: boolean): void {
    if (isOn !== this.isOnScreen) stdout.write(isOn ? ENTER : LEAVE);
    this.isOnScreen = isOn;
    this.listen(isOn);
    this.draw();
  }

  private readonly draw = (): void => {
    if (!this.isOnScreen || this.keys.length > 0) return;
    const lines = render(this.state, (stdout.columns || 80) - 1, stdout.rows || 24);
    const painted = lines.map((line) => `${line.map((cell) => this.out.paint(cell)).join('')}\u001b[K`);
    stdout.write(`\u001b[H${painted.join('\r\n')}`);
  };

  /** In the background, so that keys work while git is asked. */
  private reload(): void {
    const load = ++this.loads;
    takeSnapshot(this.options)
      .catch((error) => ({ message: errorInfo(error).message }))
      .then((news) => {
        if (load !== this.loads) return;
        keepCursorOnRow(Object.assign(this.state, news));
        this.draw();
      });
  }

  private async runCommand(args: string[], pause: boolean): Promise<void> {
    this.show(false);
    this.out.line({ text: `$ metarepo ${args.map(shellWord).join(' ')}`, tone: 'dim' });
    // Ctrl-C is for the command.
    const ignore = (): void => {};
    process.on('SIGINT', ignore);
    const program = [process.execPath, path.join(RUNTIME_FOLDER, 'metarepo.mjs'), ...args];
    const { exitCode } = await runProcess(this.options.root, program, { inherit: true });
    process.off('SIGINT', ignore);
    if (pause || exitCode !== 0) {
      this.listen(true);
      this.out.line({ text: 'Press any key to go back.', tone: 'dim' });
      if ((await this.nextKey()) === 'ctrl-c') this.keys.unshift('ctrl-c');
    }
    this.show(true);
  }

  private async carryOut(effect: Effect): Promise<void> {
    if (effect.kind === 'quit') return;
    try {
      if (effect.kind === 'command') await this.runCommand(effect.args, effect.pause);
      if (effect.kind === 'focus') focus({ root: this.options.root, repo: effect.paths, clear: effect.paths.length === 0 });
    } catch (error) {
      this.state.message = errorInfo(error).message;
    }
    this.reload();
  }
}

export async function runDashboard(options: SelectionFlags & { root: string }): Promise<void> {
  const snapshot = await takeSnapshot(options, { quick: true });
  await new Dashboard({ ...snapshot, view: 'repos', cursor: 0, filter: '', marked: new Set() }, options).run();
}
