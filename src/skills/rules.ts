// The Agent Skills specification's rules.
import { usageError } from '../support/errors.js';
import { slugify } from '../support/words.js';

export const MAX_DESCRIPTION = 1024;

export function isValidName(name: string): boolean {
  return name.length <= 64 && /^[a-z0-9]+(-[a-z0-9]+)*$/.test(name);
}

/** A valid name that is as near to `text` as can be. Empty when it has no letters or digits. */
export const nameFrom = (text: string): string => slugify(text).slice(0, 64).replace(/-$/, '');

/** `kind` is what the name is for, such as "skill". */
export function assertValidName(name: string, kind: string): void {
  if (isValidName(name)) return;
  const example = nameFrom(name) || 'release-notes';
  throw usageError(
    'invalid-name',
    `"${name}" is not a valid ${kind} name.`,
    `Use up to 64 lowercase letters, digits and single hyphens, such as "${example}".`,
  );
}

/** Faults that the wrappers make up for, each as what is wrong and how to fix it. */
export function toleratedFaults(folderName: string, fields: Record<string, unknown>, bytes: Buffer): [string, string][] {
  const { name, description, compatibility } = fields;
  const faults: [boolean, string, string][] = [
    [
      name !== folderName,
      name === undefined ? 'has no "name"' : 'has a "name" that is not its folder\'s',
      `Set "name: ${folderName}".`,
    ],
    [
      String(description).length > MAX_DESCRIPTION,
      `has a description of over ${MAX_DESCRIPTION} characters, which was cut`,
      'Shorten it.',
    ],
    [String(compatibility).length > 500, 'has a "compatibility" of over 500 characters', 'Shorten it.'],
    [
      bytes.subarray(0, 3).toString() !== '---',
      'has a byte-order mark or a comment before its "---", so some tools could not read it directly',
      'Save it as UTF-8 with no BOM, with "---" on the first line.',
    ],
  ];
  return faults.filter(([applies]) => applies).map(([, fault, fix]) => [fault, fix]);
}
