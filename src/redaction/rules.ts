import { unique } from '../support/collections.js';
import { domainDetector, findEmails, findInternalHosts, findPrivateAddresses } from './addresses.js';
import { findAssignments } from './assignments.js';
import { CONTEXT_RULES, findInContexts } from './contexts.js';
import { findKubernetesSecrets, KUBERNETES_RULE } from './kubernetes.js';
import { findJsonWebKeys, findPrivateKeys } from './private-keys.js';
import type { Category, Detector } from './rule.js';
import { findTokens, TOKEN_RULES } from './tokens.js';

/** A team's own rules: the `redaction` setting of a workspace, or a `--rules` file. */
export interface RedactionSettings {
  /** More to hide. With a group named `secret`, only that group is hidden. */
  patterns?: { name: string; pattern: string; ignoreCase?: boolean }[];
  /** Domains to hide, with every host under them. */
  internalDomains?: string[];
  /** Exact values that are never hidden. */
  allow?: string[];
  /** Values that one of these matches in full are never hidden. */
  allowPatterns?: string[];
  /** Globs of files that are never shared. */
  leaveOut?: string[];
  /** Built-in rules to turn off. */
  disable?: string[];
}

/** Where two matches start together, the earlier detector names the finding. */
const BUILT_IN: [Category, Detector][] = [
  ['credential', findPrivateKeys],
  ['credential', findJsonWebKeys],
  ['credential', findTokens],
  ['credential', findInContexts],
  ['credential', findAssignments],
  ['credential', findKubernetesSecrets],
  ['email', findEmails],
  ['internal', findInternalHosts],
  ['internal', findPrivateAddresses],
];

export const RULE_NAMES: string[] = unique([
  ...TOKEN_RULES,
  ...CONTEXT_RULES,
  KUBERNETES_RULE,
  ...['private-key', 'secret-assignment', 'repeated-secret', 'email', 'internal-host', 'private-address'],
]);

/** Unicode mode reads `\p{L}`, but refuses escapes that people often write, such as `\-`. */
export function compilePattern(pattern: string, flags = ''): RegExp {
  return new RegExp(pattern, /\\[pu]\{/i.test(pattern) ? `${flags}u` : flags);
}

/** An accent can be saved as one character or as two. In a character class, two would mean something else. */
function spellingsOf(pattern: string): string[] {
  const decomposed = pattern.replace(/(\[(?:\\.|[^\]])*\])|[^[]/gu, (part, set?: string) => set ?? part.normalize('NFD'));
  return unique([pattern, pattern.normalize('NFC'), decomposed]);
}

function patternDetector({ name, pattern, ignoreCase }: NonNullable<RedactionSettings['patterns']>[number]): Detector {
  const compiled = compilePattern(pattern, ignoreCase ? 'dgmi' : 'dgm');
  return function* ({ text }) {
    for (const { indices } of text.matchAll(compiled)) {
      const [start, end] = indices?.groups?.secret ?? indices?.[0] ?? [0, 0];
      if (end > start) yield { rule: name, category: 'team', start, end };
    }
  };
}

export function detectorsFor(settings: RedactionSettings, only?: readonly Category[]): Detector[] {
  const { patterns = [], internalDomains = [] } = settings;
  const all: [Category, Detector][] = [
    ...patterns.flatMap((row) =>
      spellingsOf(row.pattern).map((pattern): [Category, Detector] => ['team', patternDetector({ ...row, pattern })]),
    ),
    ...BUILT_IN,
  ];
  if (internalDomains.length > 0) all.push(['internal', domainDetector(internalDomains)]);
  return all.filter(([category]) => !only || only.includes(category)).map(([, detector]) => detector);
}
