import fs from 'node:fs';
import { metarepo, smallRemotes } from '../fixtures.js';
import type { Bench } from '../harness.js';

const ITEMS = 50;
const ENTRIES = 300;
const CHANGED_FILES = 500;

/** What agents wait for: the session hook, logging, and a gate that scans a large change. */
export default async function work(bench: Bench): Promise<void> {
  const cwd = bench.createWorkspace('work', smallRemotes(bench, 10));
  const plain = bench.path('plain');
  fs.cpSync(cwd, plain, { recursive: true });
  bench.run(cwd, metarepo('work', 'start', 'Measured', '--protocol', 'patch', '--repo', 'repo-0,repo-1,repo-2'));
  const log = '- 2026-01-05 (A): One more step was taken.\n'.repeat(100);
  const entry = (n: number): string =>
    `  - id: ap-${n}\n    description: Trap ${n}\n${n % 6 === 0 ? `    detection_hint: 'trap${n}\\('\n` : ''}`;
  const files = (count: number, file: (n: number) => [string, string]): Record<string, string> =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => file(n)));
  bench.write(cwd, {
    '.ai/memory/anti-patterns.yaml': `anti_patterns:\n${Array.from({ length: ENTRIES }, (_, n) => entry(n)).join('')}`,
    ...files(ITEMS - 1, (n) => [`active-work/item-${n}.md`, `# Item ${n}\n\n## Progress\n\n${log}`]),
    ...files(CHANGED_FILES, (n) => [`group-0/repo-0/src/new-${n}.js`, `export const value = compute(${n});\n`.repeat(200)]),
  });
  bench.run(cwd, metarepo('sync'));
  const times = await bench.time({
    node: { command: [process.execPath, '-e', ''], cwd },
    hook: { command: metarepo('work', 'hook', 'session-start'), cwd },
    log: { command: metarepo('work', 'log', 'measured', 'A step'), cwd },
    resume: { command: metarepo('work', 'resume', 'measured'), cwd },
    review: { command: metarepo('work', 'review', 'measured'), cwd },
    sync: { command: metarepo('sync'), cwd },
    plainSync: { command: metarepo('sync'), cwd: plain },
  });
  bench.compare(`session hook, ${ITEMS} items`, times.hook.seconds, 'node', times.node.seconds);
  bench.compare('work log', times.log.seconds, 'node', times.node.seconds);
  bench.compare('work resume, 3 repos', times.resume.seconds, 'node', times.node.seconds);
  bench.limit(`work review, 100,000 new lines, ${ENTRIES / 6} hints`, times.review.seconds, 's');
  bench.compare(`sync, ${ENTRIES} memory entries`, times.sync.seconds, 'with none', times.plainSync.seconds);
}
