import type { Progress } from '../support/progress.js';
import { oneLine } from '../support/words.js';

const REDRAW_MS = 80;
/** Quicker work needs no plain lines: its summary would only repeat them. */
const QUIET_MS = 1_000;

/** Progress on stderr: one live line on a terminal, plain lines elsewhere. */
export class TerminalProgress implements Progress {
  private readonly isLive = !!process.stderr.isTTY && process.env.TERM !== 'dumb';
  private label = '';
  private total = 0;
  private done = 0;
  private drawnAt = 0;
  private begunAt = 0;

  begin(label: string, total: number): void {
    this.clear();
    [this.label, this.total, this.done, this.begunAt] = [label, total, 0, Date.now()];
    if (this.isLive && total > 0) this.draw('');
  }

  advance(item: string, detail?: string): void {
    this.done++;
    if (!this.isLive) {
      if (detail && this.total > 1 && Date.now() - this.begunAt >= QUIET_MS)
        process.stderr.write(`[${this.done}/${this.total}] ${oneLine(`${item}: ${detail}`)}\n`);
    } else if (this.done >= this.total) this.clear();
    else if (Date.now() - this.drawnAt >= REDRAW_MS) this.draw(item);
  }

  note(message: string): void {
    this.clear();
    process.stderr.write(`${oneLine(message)}\n`);
  }

  /** Takes the live line away, before anything else is printed. */
  clear(): void {
    if (this.drawnAt) process.stderr.write('\r\u001b[K');
    this.drawnAt = 0;
  }

  private draw(item: string): void {
    const filled = Math.round((20 * this.done) / this.total);
    const line = `${this.label} ${'█'.repeat(filled)}${'░'.repeat(20 - filled)} ${this.done}/${this.total} ${item}`;
    process.stderr.write(`\r${oneLine(line, (process.stderr.columns || 80) - 1)}\u001b[K`);
    this.drawnAt = Date.now();
  }
}
