export const ACTIVE_FOLDER = 'active-work';
export const ARCHIVE_FOLDER = 'archive';
export const PROTOCOLS_FOLDER = '.ai/protocols';
export const TEMPLATES_FOLDER = `${PROTOCOLS_FOLDER}/templates`;
export const CHECKLISTS_FOLDER = '.ai/checklists';
export const PACKS_FOLDER = '.ai/packs';
export const STYLES_FOLDER = '.ai/prompts/styles';

/** The files in an item's folder that the CLI itself reads. */
export const ITEM_FILES = {
  state: 'state.yaml',
  requirements: 'prd.md',
  plan: 'plan.yaml',
  epics: 'epics.md',
  stories: 'stories',
  findings: 'findings.yaml',
} as const;

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    work?: { stopHook?: boolean };
  }
}
