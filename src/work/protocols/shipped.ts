import path from 'node:path';
import { listIfExists } from '../../files/disk.js';
import type { Draft } from '../../files/draft.js';
import type { PlanResult } from '../../files/plan.js';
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
  private readonly ending: RegExp;
  private readonly what: string;

  constructor(folder: string, ending: RegExp, what: string) {
    this.folder = folder;
    this.ending = ending;
    this.what = what;
  }

  names(draft: Draft): string[] {
    return [...this.files(draft).keys()].sort(compareText);
  }

  read(draft: Draft, name: string): { file: string; text: string } {
    const file = this.files(draft).get(name);
    if (file) return { file, text: draft.readText(file) ?? readAsset(file) };
    const message = `There is no ${this.what} "${name}" in ${this.folder}/.`;
    throw usageError(`unknown-${this.what}`, message, suggest(name, this.names(draft)));
  }

  /** By name. The team's own file wins over ours. */
  private files(draft: Draft): Map<string, string> {
    const isStamped = readLock(draft).stamped.includes(PROTOCOLS_FOLDER);
    const entries = [...(isStamped ? [] : listIfExists(path.join(ASSETS_FOLDER, this.folder))), ...draft.list(this.folder)];
    const files = entries.map(({ name }) => name).filter((name) => this.ending.test(name) && name !== 'README.md');
    return new Map(files.map((name) => [name.replace(this.ending, ''), `${this.folder}/${name}`]));
  }
}

export const ROLES: Shelf = new Shelf(LAYOUT.agents, /\.md$/, 'agent');
