import fs from 'node:fs';
import path from 'node:path';
import { ancestorsOf, parentOf, pathProblem } from '../files/paths.js';
import { type CommitFile, inBatches, listCommitFiles, readCommitFiles, type StoredCommit } from '../git/commit-files.js';
import { secretsOfCommit } from '../redaction/commit-secrets.js';
import { encodeContent } from '../redaction/content.js';
import { emptyReport, inspectFile, LARGEST_FILE_BYTES, type LeftOut, type RedactionReport } from '../redaction/inspect.js';
import { findingsOf, hideMatches } from '../redaction/redact.js';
import type { RedactionSettings } from '../redaction/rules.js';
import { Scanner } from '../redaction/scanner.js';
import { leftOutByRules } from '../redaction/secret-files.js';
import { systemCode } from '../support/errors.js';

export interface SanitisedTree extends RedactionReport {
  /** Each regular file that was written, and its size. */
  sizes: Map<string, number>;
}

/** Two names that this file system takes for one, or a name that it refuses. */
const BAD_NAME = new Set([
  'EEXIST',
  'ENOTDIR',
  'EISDIR',
  'ENAMETOOLONG',
  'EINVAL',
  'EILSEQ',
  ...(process.platform === 'win32' ? ['ENOENT'] : []),
]);

const BATCH_BYTES = 1024 * 1024;

/** Writes commits as sanitised folders, all under one set of rules. */
export class Sanitiser {
  private readonly scanner: Scanner;
  private readonly key: Uint8Array;
  private readonly textOnly: boolean;
  private readonly reasonByPath: (file: string) => LeftOut['reason'] | undefined;

  constructor(settings: RedactionSettings, key: Uint8Array, textOnly: boolean) {
    this.scanner = new Scanner(settings);
    this.key = key;
    this.textOnly = textOnly;
    this.reasonByPath = leftOutByRules(settings);
  }

  text(text: string): string {
    return hideMatches(text, this.scanner.scan(text), this.key);
  }

  /** Each file is redacted in memory, so `folder` never holds anything else. An empty repo has no commit. */
  async writeTree(stored: StoredCommit | undefined, folder: string): Promise<SanitisedTree> {
    const tree: SanitisedTree = { ...emptyReport(), sizes: new Map() };
    if (!stored) return tree;
    const shown = this.pathRedactor();
    const leaveOut = (file: string, reason: LeftOut['reason']): unknown => tree.leftOut.push({ file: shown(file), reason });
    const made = new Set(['']);
    const place = (file: string, create: (target: string) => void): boolean => {
      try {
        if (!made.has(parentOf(file))) fs.mkdirSync(path.join(folder, parentOf(file)), { recursive: true });
        made.add(parentOf(file));
        create(path.join(folder, file));
        return true;
      } catch (error) {
        if (!BAD_NAME.has(systemCode(error) ?? '')) throw error;
        tree.leftOut.push({ file, reason: 'unsafe-path' });
        return false;
      }
    };
    const files = await listCommitFiles(stored);
    const known = await secretsOfCommit(this.scanner, stored, files);
    const wanted = files.filter((entry) => {
      const reason = this.reasonFor(entry);
      if (reason) leaveOut(entry.path, reason);
      return !reason;
    });
    const links: [file: string, target: string][] = [];
    const write = (entry: CommitFile, bytes: Buffer): unknown => {
      const file = shown(entry.path);
      if (entry.kind === 'link') return links.push([file, shown(bytes.toString())]);
      const seen = inspectFile(this.scanner, entry.path, bytes);
      if (seen.kind === 'left-out') return leaveOut(entry.path, seen.reason);
      if (seen.kind === 'binary' && this.textOnly) return leaveOut(entry.path, 'binary');
      let output = bytes;
      if (seen.kind === 'text') {
        const { text, encoding } = seen.content;
        const matches = this.scanner.addKnown(text, seen.matches, known);
        if (matches.length > 0) output = encodeContent({ text: hideMatches(text, matches, this.key), encoding });
        for (const finding of findingsOf(text, matches)) tree.findings.push({ file, ...finding });
      }
      const mode = entry.kind === 'executable' ? 0o777 : 0o666;
      if (!place(file, (target) => fs.writeFileSync(target, output, { mode, flag: 'wx' }))) return;
      if (seen.kind === 'binary') tree.unscanned.push(file);
      return tree.sizes.set(file, output.length);
    };
    for (const batch of inBatches(wanted, BATCH_BYTES))
      for (const [entry, bytes] of await readCommitFiles(stored, batch)) write(entry, bytes);
    // Links come last, and their folders first, so that nothing is ever written through one.
    const written = new Set([...tree.sizes.keys()].flatMap((file) => [file, ...ancestorsOf(file)]));
    for (const [file, target] of links.filter(([link]) => place(link, () => {}))) {
      if (!leadsToWritten(file, target, written) || !tryToLink(target, path.join(folder, file))) leaveOut(file, 'symlink');
    }
    return tree;
  }

  private reasonFor({ path: file, kind, size }: CommitFile): LeftOut['reason'] | undefined {
    if (kind === 'submodule') return 'submodule';
    if (pathProblem(file) || (process.platform === 'win32' && file.includes(':'))) return 'unsafe-path';
    return this.reasonByPath(file) ?? (size > LARGEST_FILE_BYTES ? 'too-large' : undefined);
  }

  /** Names can hold secrets too. Many files share each name of a folder. */
  private pathRedactor(): (file: string) => string {
    const names = new Map<string, string>();
    const redact = (name: string): string => {
      const known = names.get(name) ?? hideMatches(name, this.scanner.scanName(name), this.key);
      names.set(name, known);
      return known;
    };
    return (file) => file.split('/').map(redact).join('/');
  }
}

/** Only plain steps up and then down to something that we wrote, so that no chain of links can lead out. */
function leadsToWritten(link: string, target: string, written: ReadonlySet<string>): boolean {
  const descent = target.replace(/^(\.\.?\/)*/, '');
  if (pathProblem(descent) || descent.includes('\\')) return false;
  return written.has(path.posix.join(parentOf(link), target).replace(/\/$/, ''));
}

/** Windows may allow no links. */
function tryToLink(target: string, link: string): boolean {
  try {
    fs.symlinkSync(target, link);
    return true;
  } catch {
    return false;
  }
}
