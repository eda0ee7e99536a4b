import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { Scratch } from '../scratch.js';

export interface Job {
  command: string[];
  cwd: string;
  env?: Record<string, string>;
  /** Runs before each round, untimed. */
  before?(): unknown;
}

export interface Timing {
  /** The median. */
  seconds: number;
  /** The largest resident size of any one process, where GNU time is installed. */
  peakMegabytes: number;
}

const GNU_TIME = '/usr/bin/time';

/** What each file in suites/ gets. Its default export is `(bench: Bench) => Promise<void>`. */
export class Bench extends Scratch {
  readonly rounds: number = Number(process.env.BENCH_ROUNDS ?? 5);
  missed = 0;

  /** Times the jobs in turns, so that a busy moment hits them all alike. */
  async time<Name extends string>(jobs: Record<Name, Job>, rounds = this.rounds): Promise<Record<Name, Timing>> {
    const entries = Object.entries<Job>(jobs).map(([name, job]) => ({ name, job, runs: [] as Timing[] }));
    for (let round = 0; round < rounds; round++) {
      for (const { job, runs } of entries) {
        await job.before?.();
        runs.push(await this.once(job));
      }
    }
    const summary = (runs: Timing[]): Timing => ({
      seconds: runs.map((run) => run.seconds).sort((a, b) => a - b)[Math.floor(runs.length / 2)] ?? Number.NaN,
      peakMegabytes: Math.max(...runs.map((run) => run.peakMegabytes)),
    });
    return Object.fromEntries(entries.map(({ name, runs }) => [name, summary(runs)])) as Record<Name, Timing>;
  }

  /** Prints our time beside another, with their ratio and its target. */
  compare(job: string, ours: number, peer: string, theirs: number, target?: number): void {
    this.row(
      job,
      `${ours.toFixed(3)} s`,
      `${peer}: ${theirs.toFixed(3)} s, ratio ${(ours / theirs).toFixed(2)}`,
      ours / theirs,
      target,
    );
  }

  /** Prints a figure that must stay at or under `most`. */
  limit(job: string, value: number, unit: string, most?: number): void {
    this.row(job, `${Number(value.toFixed(2))} ${unit}`, '', value, most);
  }

  private row(job: string, ours: string, beside: string, value: number, target: number | undefined): void {
    const isMet = target === undefined || value <= target;
    if (!isMet) this.missed++;
    const verdict = target === undefined ? '' : `${isMet ? 'met' : 'MISSED'} (at most ${target})`;
    console.log(`  ${job.padEnd(44)} ${ours.padStart(10)}  ${beside.padEnd(52)} ${verdict}`.trimEnd());
  }

  private once({ command, cwd, env }: Job): Promise<Timing> {
    const report = this.path('peak-memory');
    const hasTime = process.platform === 'linux' && fs.existsSync(GNU_TIME);
    const [program = '', ...args] = hasTime ? [GNU_TIME, '-f', '%M', '-o', report, ...command] : command;
    return new Promise((resolve, reject) => {
      const started = performance.now();
      const child = spawn(program, args, { cwd, env: { ...this.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
      let output = '';
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (chunk) => {
          output = (output + chunk).slice(-2000);
        });
      }
      child.on('error', reject).on('close', (code) => {
        const seconds = (performance.now() - started) / 1000;
        if (code !== 0) reject(new Error(`${command.join(' ')} exited with ${code}\n${output}`));
        else resolve({ seconds, peakMegabytes: hasTime ? Number(fs.readFileSync(report, 'utf8')) / 1024 : Number.NaN });
      });
    });
  }
}
