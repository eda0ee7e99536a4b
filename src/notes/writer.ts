import path from 'node:path';
import pLimit from 'p-limit';
import { applyChanges } from '../files/apply.js';
import { Draft } from '../files/draft.js';
import type { ChangeSummary, PlanResult } from '../files/plan.js';
import { forgetOldAnswers } from '../model/store.js';
import { MetarepoError } from '../support/errors.js';
import { compareText } from '../support/words.js';
import { changeWorkspace } from '../sync/change-workspace.js';
import { exclusively } from '../workspace/exclusive.js';
import { LAYOUT } from '../workspace/layout.js';
import type { WorkspaceOptions } from '../workspace/root.js';

/** Writes each note as soon as it is ready, so that a killed run keeps it and a long run holds none in memory. */
export class NotesWriter {
  /** The workspace, or a hub. */
  readonly target: string;
  private readonly root: string;
  private readonly options: WorkspaceOptions;
  private readonly inTurn = pLimit(1);
  private readonly changes = new Map<string, ChangeSummary>();

  constructor(root: string, options: WorkspaceOptions, target = root) {
    this.root = root;
    this.options = options;
    this.target = target;
  }

  /** Throws now if the note could not be written later, before a call is paid for. */
  read(file: string): string | undefined {
    const draft = new Draft(this.target);
    const text = draft.readText(file);
    if (draft.obstacle(file)) write(draft, file, `${text}\n`);
    return text;
  }

  /** `change` gets the file as it is now, since someone may have edited it while the model was answering. True if it changed. */
  edit(file: string, change: (text: string | undefined) => string): Promise<boolean> {
    const apply = async (): Promise<boolean> => {
      const draft = new Draft(this.target);
      write(draft, file, change(draft.readText(file)));
      const { changes } = draft.plan();
      applyChanges(this.target, path.join(this.root, LAYOUT.local, 'note-staging'), changes);
      for (const { action } of changes) if (!this.changes.has(file)) this.changes.set(file, { action, path: file, local: false });
      return changes.length > 0;
    };
    return this.inTurn(() => exclusively(this.root, this.options, apply));
  }

  /** Brings the indexes and the context layers in line. Returns all that the run changed in the workspace. */
  async finish(earlier: PlanResult | undefined): Promise<PlanResult> {
    if (this.changes.size > 0) forgetOldAnswers(this.root);
    const synced = await changeWorkspace({ root: this.root, progress: this.options.progress }, () => {});
    const all = [...synced.changes, ...(this.target === this.root ? this.changes.values() : []), ...(earlier?.changes ?? [])];
    const changes = [...new Map(all.map((change) => [change.path, change])).values()];
    return { ...synced, changes: changes.sort((a, b) => compareText(a.path, b.path)) };
  }
}

function write(draft: Draft, file: string, text: string): void {
  draft.writeText(file, text);
  const [problem] = draft.plan().problems;
  if (problem) throw new MetarepoError({ ...problem, hint: 'Move it out of the way, and run the command again.' }, 1);
}
