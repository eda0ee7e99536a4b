// A disk that is really full or read-only, mounted in a namespace of its own.
import { expect, test } from 'vitest';
import { CLI } from '../support/folder.js';
import { skillText } from '../support/results.js';
import { sandbox } from '../support/sandbox.js';

test.each([
  ['full', 'cat /dev/zero > ../filler 2>/dev/null', 'rm ../filler', 'The disk is full'],
  ['read-only', 'mount -o remount,ro ..', 'mount -o remount,rw ..', 'read-only'],
])('on a %s disk, sync and update say so, change nothing, and work afterwards', async (_fault, spoil, mend, complaint) => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api'] });
  root.write({ '.ai/skills/new/SKILL.md': skillText('new') });
  const script = [
    'mkdir disk && mount -t tmpfs -o size=32m tmpfs disk && cp -a acme disk && cd disk/acme || exit 9',
    spoil,
    'for command in sync update; do "$@" $command > "$HOME/$command.log" 2>&1; done',
    'cp -a . "$HOME/failed"',
    mend,
    '"$@" sync && cp -a . "$HOME/mended"',
  ];
  const { exitCode, all } = await box.spawn('unshare', ['-rm', 'sh', '-c', script.join('\n'), 'sh', process.execPath, CLI]);

  expect(exitCode, all).toBe(0);
  for (const command of ['sync', 'update']) expect(box.read(`home/${command}.log`)).toContain(complaint);
  expect(box.at('home/failed').snapshot()).toEqual(root.snapshot());
  expect(box.exists('home/mended/.claude/skills/new/SKILL.md')).toBe(true);
});
