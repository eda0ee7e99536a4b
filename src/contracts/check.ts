import { nameOf } from '../files/paths.js';
import { linkRepos } from '../map/link/link.js';
import { factsOf, scanWorkspace } from '../map/scan.js';
import { type ErrorInfo, errorInfo, MetarepoError, usageError } from '../support/errors.js';
import { plural, someOf, suggest } from '../support/words.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { openWorkspace } from '../workspace/workspace.js';
import { Checker } from './checker.js';
import type { Outcome } from './expected.js';
import { type ContractFile, listContractFiles, readContract } from './read.js';
import type { ContractItem } from './report.js';

export interface CheckOptions extends WorkspaceOptions {
  /** Names of contracts. Default: all. */
  contract?: string | string[];
}

export interface CheckedContract {
  name: string;
  version?: string;
  file: string;
  /** That of its worst item. A file that cannot be read fails, with `error`. */
  outcome: Outcome;
  items: ContractItem[];
  error?: ErrorInfo;
}

export interface CheckResult {
  contracts: CheckedContract[];
  counts: Record<Outcome, number>;
}

const WORST_FIRST: Outcome[] = ['fail', 'partial', 'not-verified', 'pass'];
const stemOf = (file: string): string => nameOf(file).replace(/\.contract\.ya?ml$/, '');

/** Checks every item of the contracts against the working copies. Changes no tracked file. */
export async function checkContracts(options: CheckOptions = {}): Promise<CheckResult> {
  const workspace = openWorkspace(options);
  const all = listContractFiles(workspace.root).map(
    (file): { file: string; name: string; contract?: ContractFile; error?: MetarepoError } => {
      try {
        const contract = readContract(workspace.root, file);
        return { file, name: contract.name, contract };
      } catch (error) {
        if (!(error instanceof MetarepoError)) throw error;
        return { file, name: stemOf(file), error };
      }
    },
  );
  const wanted = [options.contract ?? []].flat();
  const answersTo = ({ name, file }: { name: string; file: string }, word: string): boolean =>
    [name, file, stemOf(file)].includes(word);
  const stranger = wanted.find((word) => !all.some((each) => answersTo(each, word)));
  if (stranger)
    throw usageError(
      'unknown-contract',
      `There is no contract "${stranger}".`,
      suggest(
        stranger,
        all.map(({ name }) => name),
      ),
    );
  const chosen = all.filter((each) => wanted.length === 0 || wanted.some((word) => answersTo(each, word)));
  // With nothing else to check, a bad file is bad configuration.
  if (chosen[0]?.error && chosen.length === 1) throw chosen[0].error;

  // Every repo is read, since one outside a contract may publish the types that it uses.
  const scanned = chosen.length > 0 ? await scanWorkspace(workspace, { progress: options.progress }) : [];
  const system = linkRepos(workspace, factsOf(scanned));
  const contracts: CheckedContract[] = [];
  for (const { name, file, contract, error } of chosen) {
    const items = contract ? await new Checker(contract, workspace, scanned, system).run() : [];
    const outcome = error ? 'fail' : (WORST_FIRST.find((each) => items.some((item) => item.outcome === each)) ?? 'not-verified');
    contracts.push({ name, version: contract?.version, file, outcome, items, error: error && errorInfo(error) });
  }
  const count = (outcome: Outcome): number =>
    contracts.flatMap(({ items }) => items).filter((item) => item.outcome === outcome).length;
  return {
    contracts,
    counts: { pass: count('pass'), partial: count('partial'), fail: count('fail'), 'not-verified': count('not-verified') },
  };
}

/** With `strict`, what could not be verified fails too. */
export function contractsFailure({ contracts }: CheckResult, { strict = false } = {}): ErrorInfo | undefined {
  const broken = contracts.filter(
    ({ outcome }) => outcome === 'fail' || outcome === 'partial' || (strict && outcome === 'not-verified'),
  );
  if (broken.length === 0) return undefined;
  const message = `${plural(broken.length, 'contract is', 'contracts are')} not met: ${someOf(broken.map(({ name }) => name))}.`;
  return (
    broken.find(({ error }) => error)?.error ?? {
      code: 'contract-failed',
      message,
      hint: 'Each item that is not met says how to fix it.',
    }
  );
}
