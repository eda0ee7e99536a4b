import { normalizePath } from '../files/paths.js';
import type { Workspace } from '../workspace/workspace.js';

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    doctor?: { ignore?: string[] };
  }
}

/** Whether a path lies in what the team told `doctor` to leave alone. */
export function ignoredBySettings({ config }: Workspace): (file: string) => boolean {
  const ignored = (config.doctor?.ignore ?? []).map(normalizePath);
  return (file) => ignored.some((entry) => `${file}/`.startsWith(`${entry}/`));
}
