import validate from '../../../configs/work/protocol.schema.json?validator';
import type { Draft } from '../../files/draft.js';
import type { KeyPath } from '../../files/json.js';
import { pathProblem } from '../../files/paths.js';
import { yamlPlace } from '../../files/yaml-checked.js';
import { failure, usageError } from '../../support/errors.js';
import { storedYaml } from '../../workspace/stored-yaml.js';
import { namedRepos } from '../item.js';
import { PROTOCOLS_FOLDER } from '../layout.js';
import { assertActive, type Work } from '../open.js';
import { openPhase } from '../state.js';
import { Shelf } from './shipped.js';

export type GateMode = 'strict' | 'flexible' | 'auto' | 'none';

export interface Conditional {
  when?: 'cross-repo' | 'single-repo';
}

export interface OutputSpec extends Conditional {
  /** In the item's folder, or with a leading `/` in the workspace. `{scope}` names what the item is about. */
  file?: string;
  /** In place of `file`: every contract between the item's repos. */
  contracts?: boolean;
  template?: string;
  /** Headings that must be there, with text below them. */
  sections?: string[];
  /** Once approved, it changes only by reopening its phase. */
  frozen?: boolean;
  /** It outlives the item: later runs amend it, and must keep what people wrote. */
  amend?: boolean;
}

export interface Phase extends Conditional {
  id: string;
  task?: string;
  agents: string[];
  outputs: OutputSpec[];
  checklist?: string;
  gate: GateMode;
  /** Repos are implemented in the order of their dependencies. */
  waves?: boolean;
  on_exit?: ('write-stories' | 'record-findings')[];
}

export interface Protocol {
  name: string;
  file: string;
  description: string;
  phases: Phase[];
}

interface Stored {
  description?: string;
  phases: (Omit<Phase, 'agents' | 'outputs'> & { agents?: string[]; outputs?: (string | OutputSpec)[] })[];
}

export const PROTOCOLS: Shelf = new Shelf(PROTOCOLS_FOLDER, /\.ya?ml$/, 'protocol');
const parse = storedYaml<Stored>('invalid-protocol', validate);

export function readProtocol(draft: Draft, name: string): Protocol {
  const { file, text } = PROTOCOLS.read(draft, name);
  const stored = parse(text, file);
  const invalid = (keyPath: KeyPath, cause: string): Error =>
    usageError('invalid-protocol', `${yamlPlace(text, file, ['phases', ...keyPath])}: ${cause}.`, `Correct it in ${file}.`);
  const phases = stored.phases.map((phase, index): Phase => {
    if (stored.phases.findIndex(({ id }) => id === phase.id) < index)
      throw invalid([index], `two phases are called "${phase.id}"`);
    if (index === 0 && phase.when) throw invalid([index, 'when'], 'the first phase cannot have a condition');
    const outputs = (phase.outputs ?? []).map((written, at) => {
      const output = typeof written === 'string' ? { file: written } : written;
      const problem = output.file && pathProblem(output.file.replace(/^\//, ''));
      if (problem) throw invalid([index, 'outputs', at], `the output "${output.file}" ${problem}`);
      if (!output.file === !output.contracts)
        throw invalid([index, 'outputs', at], 'an output needs either "file" or "contracts"');
      return output;
    });
    return { ...phase, agents: phase.agents ?? [], outputs };
  });
  return { name, file, description: stored.description ?? '', phases };
}

export function holds({ workspace, item }: Work, { when }: Conditional): boolean {
  return !when || namedRepos(workspace, item).repos.length > 1 === (when === 'cross-repo');
}

/** The phases that this item goes through. */
export function phasesOf(work: Work, protocol: Protocol): Phase[] {
  return protocol.phases.filter(
    (phase) => holds(work, phase) || work.item.state.phases.some((record) => record.phase === phase.id),
  );
}

/** An item in a phase of its protocol. */
export interface Step extends Work {
  protocol: Protocol;
  phase: Phase;
}

export function protocolOf({ draft, item }: Work): Protocol {
  if (item.state.protocol) return readProtocol(draft, item.state.protocol);
  const hint = 'It is a tracking document only: use `work log` and `work done`. Work started with --protocol has gates.';
  throw usageError('no-protocol', `${item.id} follows no protocol.`, hint);
}

export function stepOf(work: Work): Step {
  const { id, state } = work.item;
  assertActive(work.item);
  const protocol = protocolOf(work);
  const open = openPhase(state);
  if (!open) throw failure('finished', `${id} has finished its protocol.`, `Archive it with \`yarn metarepo work done ${id}\`.`);
  const phase = protocol.phases.find((one) => one.id === open.phase);
  if (phase) return { ...work, protocol, phase };
  const hint = `Restore the phase, or go back to an earlier one with \`yarn metarepo work reopen ${id} <phase>\`.`;
  throw usageError('invalid-protocol', `${id} is in the phase "${open.phase}", which ${protocol.file} no longer has.`, hint);
}
