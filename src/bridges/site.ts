import { Draft } from '../files/draft.js';
import { ignorePattern } from '../files/ignore-pattern.js';
import type { KeyPath } from '../files/json.js';
import { parentOf } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import { Owner } from '../ownership/owner.js';
import { type BridgeRecord, plannedSize } from './record.js';

export interface SiteFacts extends Pick<BridgeRecord, 'owned' | 'made'> {
  folder: string;
  tracked: ReadonlySet<string>;
  /** Files that the repo's .gitignore would make git show. */
  reincluded: ReadonlySet<string>;
  /** Whether it would show the skills' wrappers. */
  showsSkills: boolean;
  /** Overwrite bridge files that were edited. */
  force: boolean;
}

const untrackedPart = <Value>(byFile: Record<string, Value>, tracked: ReadonlySet<string>): Record<string, Value> =>
  Object.fromEntries(Object.entries(byFile).filter(([file]) => !tracked.has(file)));

/** A clone, as a place to put a bridge. A write to a path that the repo or the user has does nothing, and returns false. */
export class Site {
  readonly draft: Draft;
  readonly facts: SiteFacts;
  /** Lines for info/exclude that are not simply one of our files. */
  readonly alsoExcluded = new Set<string>();
  /** Set when a bridge holds a copy of one of the repo's files, whose size alone does not show a change. */
  isVolatile = false;
  private readonly owner: Owner;
  private readonly watched = new Set<string>();
  private readonly folders = new Set<string>();
  private readonly made = new Set<string>();
  private readonly taken = new Set<string>();

  constructor(facts: SiteFacts) {
    const { folder, owned, tracked, force } = facts;
    this.facts = facts;
    this.draft = new Draft(folder);
    // A file that the repo has begun to track is no longer ours, even to delete.
    const [files, keys, items] = [
      untrackedPart(owned.files, tracked),
      untrackedPart(owned.keys, tracked),
      untrackedPart(owned.items, tracked),
    ];
    this.owner = new Owner(this.draft, { ...owned, files, keys, items }, force);
  }

  /** Whether the repo or the user has this file. */
  has(file: string): boolean {
    this.watch(file);
    return this.draft.exists(file) && !this.owner.previous.files[file] && !this.owner.next.files[file];
  }

  /** Watches a folder as one thing, instead of each file that we put in it. */
  watchFolder(folder: string): void {
    this.watched.add(folder);
    this.folders.add(`${folder}/`);
  }

  file(file: string, text: string): boolean {
    const isOurs = (): boolean => {
      const current = this.draft.readBytes(file);
      const owned = this.owner.previous.files[file];
      return !current || current.toString() === text || (!!owned && (this.facts.force || hashOf(current) === owned));
    };
    if (!this.allows(file, isOurs)) {
      // One that the user edited stays hidden, and `sync --force` can still take it back.
      this.owner.keepFiles((kept) => kept === file);
      return false;
    }
    this.owner.file(file, text);
    return true;
  }

  /** A SKILL.md, in a folder that holds nothing else. */
  skill(file: string, text: string): void {
    if (!this.file(file, text)) return;
    // The nearest .gitignore outranks one that would bring the skill back.
    if (this.facts.showsSkills) this.file(`${parentOf(file)}/.gitignore`, '*\n');
    // With the whole folder excluded, `git status` does not look into it.
    else this.alsoExcluded.add(`${ignorePattern(parentOf(file))}/`);
  }

  /** Whether we may put settings into `file`. `isPersonal` marks one that is never committed, so ours can join the user's. */
  opens(file: string, isPersonal = false): boolean {
    if (this.made.has(file)) return true;
    const isOpen = this.allows(file, () => isPersonal || !this.draft.exists(file) || this.facts.made.includes(file));
    if (isOpen) this.made.add(file);
    return isOpen;
  }

  key(file: string, keyPath: KeyPath, value: unknown): void {
    if (this.opens(file)) this.owner.key(file, keyPath, value);
  }

  item(file: string, keyPath: KeyPath, item: unknown): void {
    if (this.opens(file)) this.owner.item(file, keyPath, item);
  }

  keepFiles(matches: (file: string) => boolean): void {
    this.owner.keepFiles(matches);
  }

  /** Removes what is no longer wanted. */
  finish(): Omit<BridgeRecord, 'stamp' | 'reaches'> {
    const owned = this.owner.finish();
    const sizes = Object.fromEntries([...this.watched].map((file) => [file, plannedSize(this.draft, file)]));
    return { owned, sizes, made: [...this.made].filter((file) => this.draft.exists(file)), taken: [...this.taken] };
  }

  private allows(file: string, isOurs: () => boolean): boolean {
    this.watch(file);
    const { tracked, reincluded } = this.facts;
    const isAllowed = !tracked.has(file) && !reincluded.has(file) && !this.draft.obstacle(file) && isOurs();
    if (!isAllowed) this.taken.add(file);
    return isAllowed;
  }

  private watch(file: string): void {
    for (const folder of this.folders) if (file.startsWith(folder)) return;
    this.watched.add(file);
  }
}
