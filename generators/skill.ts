import { formatYaml } from '../src/files/yaml.js';
import type { Generator } from '../src/generate/generator.js';
import { skillFile } from '../src/skills/read.js';
import { assertValidName, MAX_DESCRIPTION } from '../src/skills/rules.js';
import { usageError } from '../src/support/errors.js';
import { oneLine } from '../src/support/words.js';
import { reposNamed } from '../src/workspace/selection.js';
import { readWorkspace } from '../src/workspace/workspace.js';

export interface SkillAnswers {
  name: string;
  description?: string;
  /** Offer it only in this group's folders and repos. */
  group?: string;
}

export const skillGenerator: Generator<SkillAnswers> = {
  name: 'skill',
  description: 'A skill, written once for every agent tool',
  actions({ name, description: given, group }, draft) {
    assertValidName(name, 'skill');
    if (group) reposNamed(readWorkspace(draft), group, ['group']);
    const description = oneLine(given ?? '') || `Use when the task is about ${name.replaceAll('-', ' ')}.`;
    if (description.length > MAX_DESCRIPTION) {
      throw usageError(
        'usage',
        `The description is longer than ${MAX_DESCRIPTION} characters.`,
        'Shorten it, and put the detail in the skill.',
      );
    }
    const frontmatter = formatYaml({ name, description, metadata: group ? { group } : undefined });
    return [{ type: 'new-file', path: skillFile(name), templateFile: 'templates/new/skill.md.hbs', data: { frontmatter } }];
  },
};
