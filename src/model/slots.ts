/** Limits how much runs at once. The lowest rank goes first, so that a stopped run leaves whole repos done, not all half done. */
export class Slots {
  private free: number;
  private readonly waiting: { rank: number; start(): void }[] = [];

  constructor(count: number) {
    this.free = count;
  }

  async run<Result>(rank: number, work: () => Promise<Result>): Promise<Result> {
    if (this.free > 0) this.free--;
    else {
      await new Promise<void>((start) => {
        this.waiting.splice(this.waiting.findLastIndex((other) => other.rank <= rank) + 1, 0, { rank, start });
      });
    }
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next.start();
      else this.free++;
    }
  }
}
