import { expect, test } from 'vitest';
import { countWrites, faultPoints, runWithFault } from '../support/faults.js';
import { start, workspaces } from './support.js';

let item = { id: '', folder: '' };
const fresh = workspaces(async (ws) => {
  item = await start(ws, 'Cards');
  ws.write({ [`${item.folder}/notes.md`]: 'A day of notes\n', 'docs/see.md': `[cards](../${item.folder}.md)\n` });
  await ws.ok('sync');
});

test.each(['kill', 'full-disk'] as const)('after a %s, done has lost nothing, and a rerun converges', async (fault) => {
  const args = ['work', 'done', item.id];
  const clean = fresh();
  const writes = await countWrites(clean, args);
  for (const point of faultPoints(writes, 3)) {
    const ws = fresh();
    await runWithFault(ws, fault, point, args);
    const rerun = await ws.json(...args);
    expect(rerun.error?.code ?? 'archived', `at ${point}`).toBe('archived');
    expect(ws.snapshot(), `at ${point}`).toEqual(clean.snapshot());
  }
});
