import fs from 'node:fs';
import { expect, test } from 'vitest';
import { teach } from '../intel/setup.js';
import { modelWorkspace } from '../model/setup.js';
import { countWrites, faultPoints, runWithFault } from '../support/faults.js';

test.each([[['investigate']], [['intel', 'ABC-1', '--no-ticket']]])(
  '%s ends the same after a kill or a full disk',
  async (args) => {
    const { box, ws, service } = await modelWorkspace({ shop: undefined }, { one: [], two: ['one'] }, {}, '--tools', 'claude');
    ws.at('apps/shop').commit({ 'one.txt': 'one\n' }, 'ABC-1 Work');
    ws.write({ 'docs/intel/repos/shop.md': '# Mine\n', 'docs/architecture/shop.arch.md': '# Mine\n' });
    if (args[0] === 'intel') teach(service, () => ({ additions: [{ section: 'gotchas', text: 'Mind the gap.' }] }));
    fs.cpSync(ws.dir, box.path('start'), { recursive: true });
    const writes = await countWrites(ws, args);
    const expected = ws.snapshot();
    for (const [index, point] of faultPoints(writes, 2).entries()) {
      ws.write({ '.': null });
      fs.cpSync(box.path('start'), ws.dir, { recursive: true });
      service.take();
      const failed = await runWithFault(ws, index % 2 ? 'kill' : 'full-disk', point, args);
      if (index % 2 === 0 && failed.exitCode !== 0) expect(failed.all, `at ${point}`).toContain('The disk is full');
      await ws.ok(...args);
      expect(ws.snapshot(), `at ${point} of ${writes}`).toEqual(expected);
      expect(service.calls.length, `at ${point}`).toBeLessThanOrEqual(3);
    }
  },
);
