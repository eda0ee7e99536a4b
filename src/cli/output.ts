import stringWidth from 'fast-string-width';

const TONES = { bold: 1, dim: 2, bad: 31, good: 32, warn: 33, accent: 36 } as const;
export type Tone = keyof typeof TONES;
export type Cell = string | { text: string; tone?: Tone };

/** Text from repos and registries must not be able to move the cursor or recolour the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '');
const textOf = (cell: Cell): string => (typeof cell === 'string' ? cell : cell.text);

export function usesColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : !!stream.isTTY && TERM !== 'dumb';
}

/** Writes lines and tables for people. */
export class Output {
  private readonly stream: NodeJS.WriteStream;
  private readonly beforeWrite: () => void;

  constructor(stream: NodeJS.WriteStream, beforeWrite: () => void = () => {}) {
    this.stream = stream;
    this.beforeWrite = beforeWrite;
  }

  /** The cells, joined with nothing between them. */
  line(...cells: Cell[]): void {
    this.raw(`${cells.map((cell) => this.paint(cell)).join('')}\n`);
  }

  /** Exactly these bytes, such as a child process's output. */
  raw(text: string | Uint8Array): void {
    this.beforeWrite();
    this.stream.write(text);
  }

  /** Aligned columns. */
  table(rows: readonly (readonly Cell[])[], { header, indent = '' }: { header?: string[]; indent?: string } = {}): void {
    const all = [...(header ? [header.map((text): Cell => ({ text, tone: 'dim' }))] : []), ...rows].map((row) =>
      row.map((cell) => ({ ...(typeof cell === 'string' ? {} : cell), text: printable(textOf(cell)).replace(/[\n\t]+/g, ' ') })),
    );
    const widths: number[] = [];
    // A row's last cell may run on without widening its column.
    for (const row of all) {
      for (const [column, { text }] of row.slice(0, -1).entries())
        widths[column] = Math.max(widths[column] ?? 0, stringWidth(text));
    }
    const padded = (cell: Cell, column: number): string =>
      this.paint(cell) + ' '.repeat(Math.max(0, (widths[column] ?? 0) - stringWidth(textOf(cell))));
    if (all.length > 0) this.raw(all.map((row) => `${(indent + row.map(padded).join('  ')).trimEnd()}\n`).join(''));
  }

  /** A warning or an error, with what to do below it. */
  notice(level: 'warning' | 'error', message: string, hint?: string): void {
    this.line({ text: `${level}: `, tone: level === 'error' ? 'bad' : 'warn' }, message);
    if (hint) this.line({ text: `  ${hint}`, tone: 'dim' });
  }

  /** A cell with its colour, for a caller that lays out the screen itself. */
  paint(cell: Cell): string {
    const text = printable(textOf(cell));
    const tone = typeof cell === 'string' ? undefined : cell.tone;
    return tone && text && usesColour(this.stream) ? `\u001b[${TONES[tone]}m${text}\u001b[0m` : text;
  }
}
