import type { NodePlopAPI } from 'node-plop';
import type { Draft } from '../src/files/draft.js';
import type { Action } from '../src/generate/generator.js';
import { usageError } from '../src/support/errors.js';
import { renderAsset } from '../src/workspace/assets.js';
import { stampShipped } from '../src/workspace/stamp.js';

async function perform(action: Action, answers: object, draft: Draft): Promise<void> {
  if (action.type === 'edit') return action.edit(draft);
  if (action.type === 'stamp') return stampShipped(draft, action.assets);
  if (draft.exists(action.path)) throw usageError('exists', `${action.path} already exists.`, 'Edit it, or choose another name.');
  draft.writeText(action.path, await renderAsset(action.templateFile, { ...answers, ...action.data }));
}

/** Teaches Plop the actions that our generators use. `guard` sees errors before Plop flattens them to text. */
export default function plopfile(plop: NodePlopAPI, draft: Draft, guard: (work: Promise<void>) => Promise<string>): void {
  for (const type of ['new-file', 'stamp', 'edit']) {
    plop.setActionType(type, (answers, action) => guard(perform(action as unknown as Action, answers, draft)));
  }
}
