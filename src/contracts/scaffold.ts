import { contractGenerator } from '../../generators/contract.js';
import type { PlanResult } from '../files/plan.js';
import { runGenerator } from '../generate/run.js';
import { currentSystem } from '../graph/graph.js';
import type { Shape } from '../map/facts.js';
import type { SystemMap } from '../map/link/link.js';
import { repoLabels } from '../map/store.js';
import { assertValidName } from '../skills/rules.js';
import { groupBy, unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { requireRepo } from '../workspace/selection.js';
import { openWorkspace } from '../workspace/workspace.js';
import { parentKey } from './fields.js';
import { type Contract, contractFile, type WrittenShape } from './read.js';

/** A shape as a person would write it. */
function written(shape: Shape | undefined): WrittenShape | undefined {
  if (!shape || Object.keys(shape.fields).length === 0) return undefined;
  const inside = groupBy(
    Object.entries(shape.fields).filter(([key]) => key !== '$'),
    ([key]) => parentKey(key),
  );
  const at = (key: string, type: string): WrittenShape => {
    const children = inside.get(key) ?? [];
    const item = children.find(([child]) => child === `${key}[]`);
    if (item) {
      const inner = at(...item);
      return typeof inner !== 'string' ? [inner] : inner.includes('|') ? 'array' : `${inner}[]`;
    }
    if (children.length === 0) return type.replace(/\?$/, '').replace('unknown', 'any');
    return Object.fromEntries(
      children.map(([child, own]) => [child.slice(key ? key.length + 1 : 0) + (own.endsWith('?') ? '?' : ''), at(child, own)]),
    );
  };
  return at('', shape.fields.$ ?? 'object');
}

function contractBetween(name: string, between: string[], system: SystemMap): Contract {
  const repos = system.repos.filter((facts) => between.includes(facts.name));
  const others = (users: { repo: string }[], owner: string): string[] =>
    unique(users.map(({ repo }) => repo)).filter((repo) => repo !== owner && between.includes(repo));
  const callers = groupBy(system.calls, ({ endpoint }) => endpoint);
  const endpoints = system.endpoints
    .flatMap((endpoint) => {
      // A gRPC service may be declared in one repo and implemented in another.
      const provider = [callers.get(endpoint)?.[0]?.provider, endpoint.repo].find((repo) => repo && between.includes(repo));
      return provider ? [{ endpoint, provider }] : [];
    })
    .map(({ endpoint, provider }) => ({
      method: endpoint.method,
      path: endpoint.path,
      kind: endpoint.kind === 'http' ? undefined : endpoint.kind,
      provider,
      consumers: others(callers.get(endpoint) ?? [], provider),
      request: written(endpoint.request) ?? written(endpoint.spec?.request),
      response: written(endpoint.response) ?? written(endpoint.spec?.response),
    }));
  const imports = repos.flatMap(({ name: repo, imports: own }) => own.map((each) => ({ repo, ...each })));
  const types = repos.flatMap(({ name: provider, types: own, packages }) =>
    own.map((type) => {
      const importers = imports.filter(
        (each) => each.names.includes(type.name) && packages.some((published) => published.name === each.package),
      );
      const fields = written(type);
      return {
        name: type.name,
        provider,
        consumers: others(importers, provider),
        fields: typeof fields === 'object' && !Array.isArray(fields) ? fields : undefined,
      };
    }),
  );
  const topics = repos.flatMap(({ name: repo, topics: own }) => own.map((topic) => ({ repo, ...topic })));
  const events = [...groupBy(topics, (topic) => topic.name)].flatMap(([topic, all]) => {
    const producer = all.find(({ role }) => role === 'produces');
    const consumers = others(
      all.filter(({ role }) => role === 'consumes'),
      producer?.repo ?? '',
    );
    return producer ? [{ name: topic, producer: producer.repo, consumers, payload: written(producer.payload) }] : [];
  });
  const used = <Item extends { consumers: string[] }>(items: Item[]): Item[] =>
    items.filter(({ consumers }) => consumers.length > 0);
  return { name, version: '1.0.0', between, endpoints: used(endpoints), shared_types: used(types), events: used(events) };
}

export interface AddContractOptions extends ChangeOptions {
  name: string;
  /** Default: every repo that uses another or is used. */
  between?: string[];
}

/** Writes down, as a contract, what the repos use of each other today. */
export async function addContract(options: AddContractOptions): Promise<PlanResult & { path: string; items: number }> {
  assertValidName(options.name, 'contract');
  const workspace = openWorkspace(options);
  const labels = repoLabels(workspace);
  const named = unique((options.between ?? []).map((word) => labels.get(requireRepo(workspace, word)) ?? word));
  const { system } = await currentSystem(workspace, options);
  const between = named.length > 0 ? named : unique(system.edges.flatMap(({ from, to }) => [to, from]));
  if (between.length < 2)
    throw usageError('usage', 'A contract is between two repos or more.', 'Name them: --between <repo>,<repo>');
  const contract = contractBetween(options.name, between, system);
  const plan = await changeWorkspace(options, (draft) => runGenerator(draft, contractGenerator, { contract }));
  const items = [contract.endpoints, contract.shared_types, contract.events].flat().length;
  return { path: contractFile(options.name), items, ...plan };
}
