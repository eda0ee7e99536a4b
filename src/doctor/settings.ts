import { isWithin, normalizePath } from '../files/paths.js';
import type { Workspace } from '../workspace/workspace.js';

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    doctor?: { ignore?: string[] };
  }
}

/** Whether a path lies in what the team told `doctor` to leave alone. */
export function ignoredBySettings({ config }: Workspace): (file: string) => boolean {
  const ignored = (config.doctor?.ignore ?? []).map(normalizePath).filter(Boolean);
  return (file) => ignored.some((entry) => isWithin(file, entry));
}
