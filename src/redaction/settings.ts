import path from 'node:path';
import validate from '../../configs/settings/redaction.schema.json?validator';
import { readTextIfExists } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { jsonLineOf, type KeyPath, parseJson } from '../files/json.js';
import { assertValid, describeKeyPath } from '../files/schema.js';
import { isRecord, unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { readConfig } from '../workspace/config.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import { LAYOUT } from '../workspace/layout.js';
import { compilePattern, type RedactionSettings, RULE_NAMES } from './rules.js';

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    redaction?: RedactionSettings;
  }
}

/** What the schema cannot check. */
function assertUsable(settings: RedactionSettings, locate: (keyPath: KeyPath) => string): void {
  const patterns = [
    ...(settings.patterns ?? []).map(({ pattern }, index) => ({ pattern, keyPath: ['patterns', index, 'pattern'] })),
    ...(settings.allowPatterns ?? []).map((pattern, index) => ({ pattern, keyPath: ['allowPatterns', index] })),
  ];
  for (const { pattern, keyPath } of patterns) {
    try {
      compilePattern(pattern);
    } catch (error) {
      const cause = (error as Error).message.split(': ').at(-1)?.toLowerCase();
      const hint = 'Write it in JavaScript syntax, and double each backslash in JSON.';
      throw usageError('invalid-rules', `${locate(keyPath)} is not a regular expression: ${cause}.`, hint);
    }
  }
  for (const [index, rule] of (settings.disable ?? []).entries()) {
    if (!RULE_NAMES.includes(rule))
      throw usageError('invalid-rules', `${locate(['disable', index])} names no rule.`, suggest(rule, RULE_NAMES));
  }
}

function readWorkspaceRules(root: string): RedactionSettings {
  const draft = new Draft(root);
  const settings = readConfig(draft).redaction ?? {};
  assertUsable(settings, (keyPath) => {
    const full = ['redaction', ...keyPath];
    return `${LAYOUT.config}:${jsonLineOf(draft.readText(LAYOUT.config) ?? '', full)}: ${describeKeyPath(full)}`;
  });
  return settings;
}

function readRulesFile(file: string, name: string): RedactionSettings {
  const text = readTextIfExists(file, name);
  if (text === undefined) throw usageError('no-rules', `${name} is not a file.`, 'Give --rules a JSON file of redaction rules.');
  const parsed = parseJson(text, name);
  assertKnownFormat(parsed, name, 1);
  const { formatVersion: _, ...fields } = isRecord(parsed) ? parsed : {};
  const written: unknown = { redaction: isRecord(parsed) ? fields : parsed };
  const locate = (keyPath: KeyPath): string => `${name}:${jsonLineOf(text, keyPath)}: ${describeKeyPath(keyPath)}`;
  assertValid<{ redaction: RedactionSettings }>(validate, written, {
    code: 'invalid-rules',
    locate: (keyPath) => locate(keyPath.slice(1)),
    hint: 'The fields are patterns, internalDomains, allow, allowPatterns, leaveOut and disable.',
  });
  assertUsable(written.redaction, locate);
  return written.redaction;
}

export function mergeSettings(...all: RedactionSettings[]): RedactionSettings {
  const merged: Record<string, string[]> = {};
  for (const [field, items] of all.flatMap((settings) => Object.entries<unknown[]>({ ...settings })))
    merged[field] = unique([...(merged[field] ?? []), ...items.map((item) => JSON.stringify(item))]);
  return Object.fromEntries(Object.entries(merged).map(([field, items]) => [field, items.map((item) => JSON.parse(item))]));
}

/** The `redaction` setting of the workspace at `root`, if there is one, and the rules in `file`, if one is given. */
export function readRedactionSettings(root: string | undefined, file?: string, cwd = process.cwd()): RedactionSettings {
  return mergeSettings(root ? readWorkspaceRules(root) : {}, file ? readRulesFile(path.resolve(cwd, file), file) : {});
}
