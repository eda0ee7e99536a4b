import type { Sandbox } from '../../support/sandbox.js';
import { CLIENT_NAMES } from './agent.js';

/** Each repo is named after the instruction files that it has. */
export const INSTRUCTION_FILES = {
  both: ['AGENTS.md', 'CLAUDE.md'],
  'agents-only': ['AGENTS.md'],
  'claude-only': ['CLAUDE.md'],
  bare: [],
};

const skill = (name: string, description: string, body: string, more = '') =>
  `---\nname: ${name}\ndescription: "${description}"\n${more}---\n\n${body}\n`;

/** A workspace for all five clients, in which each piece of context holds a word that nothing else does. */
export async function markedWorkspace(box: Sandbox) {
  for (const [name, files] of Object.entries(INSTRUCTION_FILES)) {
    const instructions = Object.fromEntries(files.map((file) => [file, `# ${name}\n\nREPO-LAYER\n`]));
    box.remote(name, { ...instructions, 'src/index.js': `export const needle = 'CODE-IN-${name}';\n` });
  }
  const groups = { backend: Object.keys(INSTRUCTION_FILES), frontend: ['web'] };
  const root = await box.workspace(groups, '--tools', CLIENT_NAMES.join());
  root.edit('AGENTS.md', (text) => `${text}\nORGANISATION-LAYER\n`);
  root.edit('backend/AGENTS.md', (text) => `${text}\nTEAM-LAYER\n`);
  root.edit('frontend/AGENTS.md', (text) => `${text}\nOTHER-TEAMS-TEXT\n`);
  root.write({
    '.ai/skills/release/SKILL.md': skill('release', 'RELEASE-SKILL-DESCRIPTION', 'SKILL-BODY. See reference.md.'),
    '.ai/skills/release/reference.md': 'SUPPORTING-FILE\n',
    '.ai/skills/triage/SKILL.md': skill('triage', 'Note: TRIAGE-SKILL-DESCRIPTION', 'Sort the bugs.'),
    '.ai/skills/migrate/SKILL.md': skill('migrate', 'BACKEND-ONLY-SKILL', 'Migrate.', 'metadata:\n  group: backend\n'),
    '.ai/skills/restyle/SKILL.md': skill('restyle', 'FRONTEND-ONLY-SKILL', 'Restyle.', 'metadata:\n  group: frontend\n'),
    '.ai/agents/auditor.md': skill('auditor', 'SUBAGENT-DESCRIPTION', 'You audit.', 'readOnly: true\n'),
  });
  await root.ok('sync');
  root.commit();
  return root;
}
