import { pathProblem } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import { encodeContent } from '../redaction/content.js';
import {
  emptyReport,
  type Inspection,
  inspectFile,
  type LeftOut,
  type RedactionReport,
  secretsIn,
} from '../redaction/inspect.js';
import { findingsOf } from '../redaction/redact.js';
import { distinctiveValues } from '../redaction/scanner.js';
import { leftOutByRules } from '../redaction/secret-files.js';
import { usageError } from '../support/errors.js';
import { type Progress, SILENT } from '../support/progress.js';
import type { Cloaker } from './cloaker.js';
import { fileReader } from './folder.js';
import type { MapEntry } from './map.js';
import { cloakedPaths } from './names.js';

/** The map holds all the text, and is one string in memory. */
const MOST_BYTES = 200 * 1024 * 1024;

export interface CloakedFile {
  entry: MapEntry;
  bytes: Buffer;
  mode: number;
}

interface Read {
  file: string;
  bytes: Buffer;
  mode: number;
  seen: Inspection;
}

/** Cloaks real files in memory. One that is missing is passed over. */
export function cloakFiles(
  cloaker: Cloaker,
  files: readonly string[],
  progress: Progress = SILENT,
): { cloaked: Map<string, CloakedFile>; report: RedactionReport } {
  const { map } = cloaker;
  const report = emptyReport();
  const read = fileReader(map.source);
  const reasonByPath = leftOutByRules(map.settings);
  let total = 0;
  const readOne = (file: string): Read | LeftOut['reason'] | undefined => {
    const reason = pathProblem(file) ? 'unsafe-path' : reasonByPath(file);
    if (reason === 'secret-file') cloaker.hideEverywhere(secretsIn(cloaker.scanner, file, read(file).bytes ?? Buffer.alloc(0)));
    if (reason) return reason;
    const found = read(file);
    if (found.kind !== 'file') return found.kind === 'symlink' || found.kind === 'too-large' ? found.kind : undefined;
    total += found.bytes.length;
    if (total > MOST_BYTES)
      throw usageError(
        'too-large',
        `The files hold more than ${MOST_BYTES / 1024 / 1024} MB.`,
        'Choose fewer, or use several cloaked folders.',
      );
    const seen = inspectFile(cloaker.scanner, file, found.bytes);
    if (seen.kind === 'left-out') return seen.reason;
    if (seen.kind === 'text') cloaker.hideEverywhere(distinctiveValues(seen.content.text, seen.matches));
    else if (cloaker.findKeyword('', found.bytes) !== undefined) return 'binary-keyword';
    return { file, bytes: found.bytes, mode: found.mode, seen };
  };
  progress.begin('Scanning', files.length);
  const readable = files.flatMap((file) => {
    const result = readOne(file);
    progress.advance(file);
    if (typeof result === 'string') report.leftOut.push({ file, reason: result });
    return typeof result === 'object' ? [result] : [];
  });

  // A second pass, since a secret that one file names may stand bare in another.
  const cloakedPathOf = cloakedPaths(
    readable.map(({ file }) => file),
    map.files,
    cloaker,
  );
  const cloaked = new Map<string, CloakedFile>();
  for (const { file, bytes: real, mode, seen } of readable) {
    let base: MapEntry['base'];
    if (seen.kind === 'text') {
      const { text, encoding } = seen.content;
      const secrets = cloaker.withKnown(text, seen.matches);
      base = { ...cloaker.cloak(text, secrets), encoding };
      for (const finding of findingsOf(text, secrets)) report.findings.push({ file, ...finding });
    } else report.unscanned.push(file);
    const bytes = base?.swaps.length ? encodeContent(base) : real;
    const entry = { path: file, cloakedPath: cloakedPathOf(file), realHash: hashOf(real), cloakedHash: hashOf(bytes), base };
    cloaked.set(file, { entry, bytes, mode });
  }
  return { cloaked, report };
}
