import type { Draft } from '../src/files/draft.js';
import { normalizePath, pathProblem } from '../src/files/paths.js';
import type { Generator } from '../src/generate/generator.js';
import { usageError } from '../src/support/errors.js';
import { setSetting } from '../src/workspace/config.js';
import { addRegistryGroup } from '../src/workspace/registry-edit.js';
import { findGroup } from '../src/workspace/selection.js';
import { readWorkspace } from '../src/workspace/workspace.js';

export interface GroupAnswers {
  name: string;
  description?: string;
}

export const groupGenerator: Generator<GroupAnswers> = {
  name: 'group',
  description: 'A group of repos, with its team layer',
  actions({ name, description }, draft) {
    const problem =
      pathProblem(name) ?? (name.startsWith('$') || !normalizePath(name).trim() ? 'is not a folder name' : undefined);
    if (problem)
      throw usageError('invalid-name', `The group "${name}" ${problem}.`, 'Use a plain folder name, such as "backend".');
    if (findGroup(readWorkspace(draft), name))
      throw usageError('exists', `The group "${name}" already exists.`, 'Choose another name.');
    const edit = (target: Draft): void => {
      addRegistryGroup(target, name);
      if (description) setSetting(target, ['groups', name, 'description'], description);
    };
    return [{ type: 'edit', edit }];
  },
};
