// A second thread that outlines files. Import this only lazily: it must be a chunk of its own, which the thread loads again.
import { createRequire } from 'node:module';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parentPort, Worker } from 'node:worker_threads';
import { type AstGrep, grammarOf } from '../code/grammars.js';
import type { Language } from '../code/ir.js';
import { fillOutline, type Outline } from './outline.js';

interface OutlineJob {
  file: string;
  language: Language;
  text: string;
  suspect?: boolean;
}

interface SharedWork {
  /** The path of the native parser, whose languages are registered for the whole process. */
  library: string;
  jobs: OutlineJob[];
  /** One number in shared memory: how many jobs the threads have taken. */
  taken: Int32Array;
}

const START = "import('node:worker_threads').then(async ({ workerData: w }) => (await import(w.url)).outlineJobs(w))";
/** Less than the main thread has, so that it alone decides what is nested too deeply. */
const STACK_MEGABYTES = 0.5;

/** Hands out jobs until none is left that no thread has taken. */
export async function takeJobs({ jobs, taken }: SharedWork, run: (job: OutlineJob) => void): Promise<void> {
  for (let job = jobs[Atomics.add(taken, 0, 1)]; job; job = jobs[Atomics.add(taken, 0, 1)]) {
    run(job);
    // Native trees are freed only between turns of the event loop.
    await nextTurn();
  }
}

/** Runs on the second thread. */
export function outlineJobs(work: SharedWork): Promise<void> {
  const { parse } = createRequire(import.meta.url)(work.library) as AstGrep;
  return takeJobs(work, ({ file, language, text, suspect }) => {
    const outline: Outline = { suspect };
    if (fillOutline(outline, language, parse(grammarOf(file, language), text).root(), text))
      parentPort?.postMessage(JSON.stringify([file, outline]));
  });
}

/** Resolves when the thread has ended. It may fail or skip a job, so the caller does whatever was not reported. */
export function shareJobs(work: SharedWork, report: (file: string, outline: Outline) => void): Promise<unknown> {
  return new Promise((resolve) => {
    const workerData = { ...work, url: import.meta.url };
    new Worker(START, { eval: true, workerData, resourceLimits: { stackSizeMb: STACK_MEGABYTES } })
      .on('message', (message: string) => report(...(JSON.parse(message) as [string, Outline])))
      .on('error', () => undefined)
      .on('exit', resolve);
  }).catch(() => undefined);
}
