// Reads contracts/*.contract.yaml. It loads no parser of code.
import path from 'node:path';
import { isNode } from 'yaml';
import validate from '../../configs/contract.schema.json?validator';
import { listIfExists, readTextIfExists } from '../files/disk.js';
import type { KeyPath } from '../files/json.js';
import { assertValid, describeKeyPath } from '../files/schema.js';
import { positionOf } from '../files/text.js';
import { parseYaml, parseYamlDocument } from '../files/yaml.js';
import type { EndpointKind } from '../map/facts.js';
import { isRecord } from '../support/collections.js';
import { compareText } from '../support/words.js';
import { assertKnownFormat } from '../workspace/format-version.js';

const CONTRACTS_FOLDER = 'contracts';
export const CONTRACT_FORMAT = 1;
export const contractFile = (name: string): string => `${CONTRACTS_FOLDER}/${name}.contract.yaml`;

/** A type's name, fields by name, or a list of one such. */
export type WrittenShape = string | WrittenShape[] | { [field: string]: WrittenShape };

export interface Contract {
  name: string;
  version?: string;
  description?: string;
  between: string[];
  endpoints?: {
    method: string;
    path: string;
    kind?: EndpointKind;
    provider?: string;
    consumers?: string[];
    request?: WrittenShape;
    response?: WrittenShape;
  }[];
  shared_types?: { name: string; provider?: string; consumers?: string[]; fields?: Record<string, WrittenShape> }[];
  events?: { name: string; producer?: string; consumers?: string[]; payload?: WrittenShape }[];
}

export interface ContractFile extends Contract {
  file: string;
  lineOf(keyPath: KeyPath): number;
}

export function listContractFiles(root: string): string[] {
  const names = listIfExists(path.join(root, CONTRACTS_FOLDER)).map(({ name }) => name);
  return names
    .filter((name) => /\.contract\.ya?ml$/.test(name))
    .sort(compareText)
    .map((name) => `${CONTRACTS_FOLDER}/${name}`);
}

/** Throws a usage error that names the line of what is wrong. */
export function readContract(root: string, file: string): ContractFile {
  const text = readTextIfExists(path.join(root, file), file) ?? '';
  // As text, `version: 1.10` stays what it is.
  const [document, parsed] = [
    parseYamlDocument(text, file, { scalarsAsText: true }),
    parseYaml(text, file, { scalarsAsText: true }),
  ];
  const lineOf = (keyPath: KeyPath): number => {
    const node = document.getIn(keyPath, true);
    return isNode(node) ? positionOf(text, node.range?.[0] ?? 0).line : keyPath.length > 0 ? lineOf(keyPath.slice(0, -1)) : 1;
  };
  // A heading with nothing under it, such as `events:`, lists nothing.
  const written: unknown = isRecord(parsed)
    ? Object.fromEntries(Object.entries(parsed).filter(([, value]) => value !== '' && value !== null))
    : parsed;
  if (isRecord(written))
    assertKnownFormat({ formatVersion: Number(written.formatVersion ?? CONTRACT_FORMAT) }, file, CONTRACT_FORMAT);
  assertValid<Contract>(validate, written, {
    code: 'invalid-contract',
    locate: (keyPath) => `${file}:${lineOf(keyPath)}: ${describeKeyPath(keyPath)}`,
    hint: '`yarn metarepo add contract <name> --between <repo>,<repo>` writes one in the right form.',
  });
  return { ...written, file, lineOf };
}
