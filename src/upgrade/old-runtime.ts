// The workspace's runtime holds the templates that it was stamped from. What it has lost is looked for elsewhere.
import type { Draft } from '../files/draft.js';
import { hashOf } from '../files/text.js';
import { gitAnswer, tryGit } from '../git/run.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { LAYOUT } from '../workspace/layout.js';
import { parseManifest, RUNTIME_MANIFEST } from '../workspace/runtime.js';
import type { FileSet } from '../workspace/template-copy.js';

export interface OldRuntime {
  /** By path in the runtime. */
  files: FileSet;
  /** Those that are missing or changed, and of which no true copy was found. */
  damaged: string[];
}

interface Search {
  /** The running bundle, which has a true copy of whatever has not changed since. */
  running: FileSet;
  /** Whether a file that was changed is looked for too, and not only one that is missing. */
  mendsChanged: boolean;
  /** Only what lies in this folder of the runtime is looked for. */
  below?: string;
}

export async function readOldRuntime(draft: Draft, { running, mendsChanged, below = '' }: Search): Promise<OldRuntime> {
  let installed: Promise<string | undefined> | undefined;
  const fromHistory = async (file: string): Promise<Buffer | undefined> => {
    installed ??= gitAnswer(draft.root, [
      'log',
      '-1',
      '--no-show-signature',
      '--format=%H',
      '--diff-filter=AM',
      '--',
      RUNTIME_MANIFEST,
    ]);
    const commit = await installed;
    const blob = commit ? await tryGit(draft.root, ['cat-file', 'blob', `${commit}:./${file}`]) : undefined;
    return blob?.ok ? blob.stdoutBytes : undefined;
  };
  const manifest = parseManifest(draft.readBytes(RUNTIME_MANIFEST)) ?? parseManifest(await fromHistory(RUNTIME_MANIFEST));
  const onDisk = draft.filesBelow(LAYOUT.runtime).map((file) => file.slice(LAYOUT.runtime.length + 1));
  const names = (manifest ? Object.keys(manifest) : onDisk).filter((name) => name.startsWith(below));
  const old: OldRuntime = { files: new Map(), damaged: manifest ? [] : [RUNTIME_MANIFEST] };
  const found = await mapParallel(names, LOCAL_JOBS, async (name) => {
    const file = `${LAYOUT.runtime}/${name}`;
    const ifTrue = (bytes?: Buffer): Buffer | undefined => (bytes && hashOf(bytes) === manifest?.[name] ? bytes : undefined);
    const present = draft.readBytes(file);
    if (!manifest || ifTrue(present)) return present;
    const mended = present && !mendsChanged ? undefined : (ifTrue(running.get(name)) ?? ifTrue(await fromHistory(file)));
    if (!mended) old.damaged.push(file);
    return mended ?? present;
  });
  for (const [index, name] of names.entries()) if (found[index]) old.files.set(name, found[index]);
  return old;
}
