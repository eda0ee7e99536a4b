// A misspelt agent, phase or repo breaks no file. It only means that a rule reaches no one, or that a check never runs.

import { Draft } from '../../files/draft.js';
import type { Problem } from '../../files/plan.js';
import { KINDS, type MemoryEntry } from '../../memory/entry.js';
import { readMemory } from '../../memory/read.js';
import { isForRole, reachOf } from '../../memory/scope.js';
import { readSubagents } from '../../subagents/read.js';
import { unique } from '../../support/collections.js';
import { unlessBroken } from '../../support/errors.js';
import { suggest } from '../../support/words.js';
import type { Workspace } from '../../workspace/workspace.js';
import { CHECKLISTS, type CheckSpec, readChecklist } from './checklist.js';
import { PACKS, requirePack } from './packs.js';
import { PROTOCOLS, readProtocol } from './protocol.js';
import { ROLES } from './shipped.js';

/** Files that do not parse are reported elsewhere. */
const readable = <Value>(names: readonly string[], read: (name: string) => Value): Value[] =>
  names.flatMap((name) => unlessBroken(() => [read(name)]) ?? []);

function strays(file: string, names: readonly string[], cause: (name: string) => string, known: readonly string[]): Problem[] {
  return unique(names).map((name) => ({
    level: 'warning',
    path: file,
    code: 'stray-name',
    message: `${file}: ${cause(name)}.`,
    hint: suggest(name, known),
  }));
}

/** Warns of the names in protocols, checklists, packs and memory that match nothing. With `only`, of those in that entry. */
export async function strayNames(workspace: Workspace, only?: MemoryEntry): Promise<Problem[]> {
  const draft = new Draft(workspace.root);
  const agents = unique([...ROLES.names(draft), ...(await readSubagents(draft, workspace)).valid.map(({ name }) => name)]);
  const protocols = readable(PROTOCOLS.names(draft), (name) => readProtocol(draft, name));
  const phases = protocols.flatMap((protocol) => protocol.phases);
  const phaseIds = unique(phases.map(({ id }) => id));
  const strictIds = unique(phases.filter(({ gate }) => gate === 'strict').map(({ id }) => id));

  const inRoles = (file: string, subject: string, roles: readonly string[]): Problem[] => {
    const unknown = roles.filter((role) => !agents.some((agent) => isForRole([role], agent)));
    return strays(file, unknown, (role) => `${subject} is for the role "${role}", which no agent has`, agents);
  };
  const inChecks = (file: string, items: readonly CheckSpec[]): Problem[] =>
    items.flatMap(({ id, phases: named = [] }) => {
      const unknown = named.filter((phase) => !phaseIds.includes(phase));
      return strays(file, unknown, (phase) => `the check ${id} is for the phase "${phase}", which no protocol has`, phaseIds);
    });
  const inEntry = ({ id, kind, roles, enforcement, phases: named }: MemoryEntry): Problem[] => {
    const lenient = enforcement === 'gate' ? named.filter((phase) => !strictIds.includes(phase)) : [];
    const cause = (phase: string): string => `${id} is to be enforced at "${phase}", where no protocol has a strict gate`;
    return [...inRoles(KINDS[kind].file, id, roles), ...strays(KINDS[kind].file, lenient, cause, strictIds)];
  };
  if (only) return inEntry(only);

  const inProtocols = protocols.flatMap(({ file, phases: own }) => {
    const unknown = own.flatMap((phase) => phase.agents).filter((agent) => !agents.includes(agent));
    return strays(file, unknown, (agent) => `there is no agent "${agent}"`, agents);
  });
  const inChecklists = readable(unique(phases.flatMap(({ checklist }) => checklist ?? [])), (name) =>
    inChecks(CHECKLISTS.read(draft, name).file, readChecklist(draft, name)),
  );
  const scopes = [...workspace.groups, ...workspace.repos].map(({ name }) => name);
  const inPacks = readable(PACKS.names(draft), (name) => {
    const [{ file }, { roles, items, appliesTo }] = [PACKS.read(draft, name), requirePack(draft, name)];
    const cause = (scope: string): string => `it applies to "${scope}", which is not in the registry`;
    return [
      ...inRoles(file, 'it', roles),
      ...inChecks(file, items),
      ...strays(file, reachOf(workspace, appliesTo).unknown, cause, scopes),
    ];
  });
  return [
    ...inProtocols,
    ...inChecklists.flat(),
    ...inPacks.flat(),
    ...(unlessBroken(() => readMemory(draft)) ?? []).flatMap(inEntry),
  ];
}
