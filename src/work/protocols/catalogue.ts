import { Draft } from '../../files/draft.js';
import type { Problem } from '../../files/plan.js';
import type { WorkspaceOptions } from '../../workspace/root.js';
import { openWorkspace } from '../../workspace/workspace.js';
import { builtinNamed } from '../gate/builtins.js';
import { TEMPLATES } from './artifacts.js';
import { type CheckSpec, readChecklist } from './checklist.js';
import { PACKS, requirePack } from './packs.js';
import { type GateMode, PROTOCOLS, type Protocol, readProtocol } from './protocol.js';
import { strayNames } from './stray-names.js';

export interface Catalogue {
  protocols: { name: string; description: string; phases: { id: string; gate: GateMode }[] }[];
  packs: { name: string; description: string }[];
  problems: Problem[];
}

function assertBuiltins(specs: readonly CheckSpec[]): void {
  for (const { builtin } of specs) if (builtin) builtinNamed(builtin);
}

/** Also reads all that it names, so that a slip in a late phase shows before the work begins. */
export function readWholeProtocol(draft: Draft, name: string): Protocol {
  const protocol = readProtocol(draft, name);
  for (const { checklist, outputs } of protocol.phases) {
    assertBuiltins(readChecklist(draft, checklist));
    for (const { template } of outputs) if (template) TEMPLATES.read(draft, template);
  }
  return protocol;
}

/** The team's protocols and packs, and ours. */
export async function listProtocols(options: WorkspaceOptions = {}): Promise<Catalogue> {
  const workspace = openWorkspace(options);
  const draft = new Draft(workspace.root);
  const protocols = PROTOCOLS.names(draft).flatMap((name) => draft.attempt(name, () => readWholeProtocol(draft, name)) ?? []);
  const packs = PACKS.names(draft).flatMap((name) => draft.attempt(name, () => requirePack(draft, name)) ?? []);
  for (const { name, items } of packs) draft.attempt(name, () => assertBuiltins(items));
  return {
    protocols: protocols.map(({ name, description, phases }) => ({
      name,
      description,
      phases: phases.map(({ id, gate }) => ({ id, gate })),
    })),
    packs: packs.map(({ name, description }) => ({ name, description })),
    problems: [...draft.plan().problems, ...(await strayNames(workspace))],
  };
}
