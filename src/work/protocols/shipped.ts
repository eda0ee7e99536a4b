import path from 'node:path';
import { listIfExists } from '../../files/disk.js';
import type { Draft } from '../../files/draft.js';
import type { PlanResult } from '../../files/plan.js';
import { unique } from '../../support/collections.js';
import { usageError } from '../../support/errors.js';
import { compareText, suggest } from '../../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../../sync/change-workspace.js';
import { ASSETS_FOLDER, readAsset } from '../../workspace/assets.js';
import { setSetting } from '../../workspace/config.js';
import { LAYOUT } from '../../workspace/layout.js';
import { readLock } from '../../workspace/lock-file.js';
import { stampShipped } from '../../workspace/stamp.js';
import { CHECKLISTS_FOLDER, PACKS_FOLDER, PROTOCOLS_FOLDER, STYLES_FOLDER } from '../layout.js';

const SHIPPED_ROLES = [
  'lead',
  'analyst',
  'product-manager',
  'architect',
  'developer',
  'backend-developer',
  'frontend-developer',
  'qa',
  'change-reviewer',
  'gate-reviewer',
  'retro-analyst',
  'doc-writer',
  'memory-curator',
];

const FLOW_ASSETS = [
  PROTOCOLS_FOLDER,
  CHECKLISTS_FOLDER,
  PACKS_FOLDER,
  STYLES_FOLDER,
  `${LAYOUT.skills}/flow`,
  ...SHIPPED_ROLES.map((role) => `${LAYOUT.agents}/${role}.md`),
];

export function stampFlow(draft: Draft, { restore = false } = {}): void {
  stampShipped(draft, FLOW_ASSETS, { restore });
}

/** Gives the team the protocols, checklists, roles and the flow skill, or restores those that were deleted. */
export function addFlow(options: ChangeOptions & { stopHook?: boolean } = {}): Promise<PlanResult> {
  return changeWorkspace(options, (draft) => {
    stampFlow(draft, { restore: !options.stopHook });
    if (options.stopHook) setSetting(draft, ['work', 'stopHook'], true);
  });
}

/** A folder of named files. Until ours are stamped they are read from the runtime, so that looking writes nothing. */
export class Shelf {
  private readonly folder: string;
  private readonly ending: string;
  private readonly what: string;

  constructor(folder: string, ending: string, what: string) {
    this.folder = folder;
    this.ending = ending;
    this.what = what;
  }

  names(draft: Draft): string[] {
    const isStamped = readLock(draft).stamped.includes(PROTOCOLS_FOLDER);
    const entries = [...draft.list(this.folder), ...(isStamped ? [] : listIfExists(path.join(ASSETS_FOLDER, this.folder)))];
    const files = entries.map(({ name }) => name).filter((name) => name.endsWith(this.ending) && name !== 'README.md');
    return unique(files.map((name) => name.slice(0, name.length - this.ending.length))).sort(compareText);
  }

  read(draft: Draft, name: string): { file: string; text: string } {
    const names = this.names(draft);
    const file = `${this.folder}/${name}${this.ending}`;
    if (names.includes(name)) return { file, text: draft.readText(file) ?? readAsset(file) };
    throw usageError(`unknown-${this.what}`, `There is no ${this.what} "${name}" in ${this.folder}/.`, suggest(name, names));
  }
}

export const ROLES: Shelf = new Shelf(LAYOUT.agents, '.md', 'agent');
