// Each writing command on a disk that really fills or is read-only, so that git meets the fault too.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { release } from '../health/release.js';
import { faultPoints } from '../support/faults.js';
import { CLI } from '../support/folder.js';
import { skillText } from '../support/results.js';
import { lastingSandbox } from '../support/sandbox.js';
import { mountSmallDisk } from './small-disk.js';

const box = lastingSandbox();
let disk: Awaited<ReturnType<typeof mountSmallDisk>>;

const PAGE = 4096;
const sources = (mark: string, pages: number) =>
  Object.fromEntries(['a.txt', 'src/b.txt', 'src/c.txt', 'z.txt'].map((file) => [file, `${mark}\n`.repeat(pages * 1024)]));

interface Trial {
  /** What it starts with. The command runs in the first. */
  entries: string[];
  args: string[];
  cli?: string;
  /** Each is made read-only in turn. */
  folders: string[];
  /** Someone's own files, which no fault may touch. */
  work: string[];
}

const UNSAVED = ['acme/app/api/unsaved.txt', 'acme/.ai/skills/new/SKILL.md'];
const TRIALS: Record<string, Trial> = {
  create: {
    entries: ['new'],
    args: ['create', '--yes', '--from', box.path('registry.json')],
    folders: ['new/docs'],
    work: ['new/docs/mine.md'],
  },
  setup: { entries: ['second'], args: ['setup'], folders: ['second/app', 'second/.githooks'], work: ['second/notes.txt'] },
  update: { entries: ['acme'], args: ['update'], folders: ['acme/app/web/src', 'acme/app/web'], work: UNSAVED },
  sync: { entries: ['acme'], args: ['sync'], folders: ['acme/.claude', 'acme/app/api'], work: UNSAVED },
  upgrade: {
    entries: ['acme'],
    args: ['upgrade'],
    cli: box.path('release-90.0.0/metarepo.mjs'),
    folders: ['acme/docs'],
    work: UNSAVED,
  },
  'tree new': {
    entries: ['acme', 'acme.trees'],
    args: ['tree', 'new', 'fix', 'api', 'web'],
    folders: ['acme/app/web/.git', 'acme/.git', 'acme.trees'],
    work: [...UNSAVED, 'acme.trees/notes.txt'],
  },
  gather: {
    entries: ['out'],
    args: ['gather', '--out', 'bundle', '--state', 'state', '--yes', '--url', box.path('remotes/web.git')],
    folders: ['out/bundle', 'out/bundle/web', 'out/state'],
    work: ['out/notes.txt'],
  },
  'cloak push': {
    entries: ['cloaked', 'real'],
    args: ['cloak', 'push', '--source', '.', '--yes'],
    folders: ['real/src', 'cloaked'],
    work: ['cloaked/a.txt', 'real/mine.txt'],
  },
};

beforeAll(async () => {
  const start = box
    .at('disk')
    .write({ 'new/docs/mine.md': 'Mine.\n', 'out/notes.txt': 'Mine.\n', 'acme.trees/notes.txt': 'Mine.\n' });
  box.write({ 'registry.json': { app: ['api', 'web'].map((name) => ({ name, git: box.remote(name, sources('old', 2)).url })) } });
  await start.ok('create', 'acme', '--yes', '--from', box.path('registry.json'));
  const root = start.at('acme');
  await root.ok('add', 'skill', 'old');
  root.commit();
  start.git('clone', '-q', 'acme', 'second');
  start.write({ 'second/notes.txt': 'Mine.\n', [UNSAVED[0]]: 'An hour of work.\n', [UNSAVED[1]]: skillText('new') });
  await start.at('out').ok(...TRIALS.gather.args);
  box.remotes.web.push({ ...sources('new', 12), 'src/c.txt': null, 'src/added.txt': 'Added.\n' });
  release(box, '90.0.0').templates.edit('docs/onboarding.md', (text) => `${text}\nNews.\n`);
  start.at('real').write(sources('XCo', 2));
  await start.ok('cloak', 'pull', '--source', 'real', '--dest', 'cloaked', '--all', '--replace', 'XCo=Acme');
  start.write({ 'real/mine.txt': 'Mine.\n' }).at('cloaked').write(sources('Acme', 6));
  disk = await mountSmallDisk(start);
});

afterAll(async () => {
  await disk?.unmount();
  box.remove();
});

/** Every file, and what git says of every checkout. */
async function state() {
  const describe =
    'git -C "$0" status --porcelain --branch; git -C "$0" log --format="%T %s"; git -C "$0" config core.hooksPath; :';
  const checkouts = await disk.shell('find . -name .git -prune -printf "%h\\n" | sort | xargs -rn1 sh -c "$1"', describe);
  return { checkouts, ...disk.files.snapshot(/(^|\/)(\.git|\.metarepo\/local|out\/state|\.metarepo-cloak[^/]*)(\/|$)/) };
}

test.each(Object.entries(TRIALS))(
  '%s on a full disk, a read-only one and in a read-only folder says so, loses nothing, and a rerun converges',
  async (_command, { entries, args, cli = CLI, folders, work }) => {
    const run = (words = args) => disk.run(entries[0], process.execPath, cli, ...words);
    const readWork = () => work.map((file) => disk.files.read(file));
    await disk.reset(entries);
    const [used, mine] = [disk.usedBytes(), readWork()];
    const whole = await run();
    expect(whole.exitCode, whole.all).toBe(0);
    const [pages, expected] = [Math.max(4, (disk.usedBytes() - used) / PAGE), await state()];

    const faults: [string, () => Promise<unknown>, RegExp][] = [
      ['a read-only disk', disk.makeReadOnly, /is read-only/],
      ...folders.map((folder) => [`${folder} read-only`, () => disk.shell('chmod -R a-w "$1"', folder), /Check the permissions/]),
      ...faultPoints(pages, 2).map((point) => [
        `${point - 1} pages free`,
        () => disk.leaveFree((point - 1) * PAGE),
        /The disk is (probably )?full/,
      ]),
    ];
    for (const [fault, spoil, complaint] of faults) {
      await disk.reset(entries);
      await spoil();
      const failed = await run();
      await disk.mend();
      expect(failed.all, fault).toMatch(complaint);
      expect(readWork(), fault).toEqual(mine);
      let rerun = await run();
      // Once the first commit is made, `create` says to go on with `setup`.
      if (rerun.all.includes('already a workspace')) rerun = await run(['setup']);
      expect(rerun.exitCode, `${fault}: ${failed.all}\n${rerun.all}`).toBe(0);
      const now = await state();
      const differing = Object.keys({ ...now, ...expected }).filter((file) => now[file] !== expected[file]);
      expect(differing, `${fault}: ${failed.all}\n${rerun.all}`).toEqual([]);
    }
  },
  3_600_000,
);
