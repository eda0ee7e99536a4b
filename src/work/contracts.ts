// The contracts that bind an item's repos.
import { valueAt } from '../files/json.js';
import { parseYaml } from '../files/yaml.js';
import { unique } from '../support/collections.js';
import type { Repo } from '../workspace/registry.js';
import { lookUpRepos } from '../workspace/selection.js';
import type { Found } from './gate/verdict.js';
import { namedRepos, SECTIONS } from './item.js';
import { itemsOf } from './markdown.js';
import type { Work } from './open.js';

export interface ItemContract {
  file: string;
  text: string;
  /** The item's repos that it is between. */
  repos: Repo[];
}

/** Every contract between two or more of the item's repos. */
export function contractsOf({ workspace, draft, item }: Work): ItemContract[] {
  const own = namedRepos(workspace, item).repos;
  const files = draft.list('contracts').flatMap(({ name }) => (name.endsWith('.contract.yaml') ? `contracts/${name}` : []));
  return (own.length > 1 ? files : []).flatMap((file) => {
    const text = draft.readText(file) ?? '';
    const between = [valueAt(parseYaml(text, file), ['between']) ?? []].flat();
    const repos = unique(between.flatMap((name) => lookUpRepos(workspace, String(name), ['repo']) ?? [])).filter((repo) =>
      own.includes(repo),
    );
    return repos.length > 1 ? { file, text, repos } : [];
  });
}

/** Repos can change together and share no interface, but someone must say so. */
export function checkContractsWritten(work: Work): Found {
  const { id, text } = work.item;
  const contracts = contractsOf(work);
  if (contracts.length > 0) return { note: contracts.map(({ file }) => file).join(', ') };
  const waiver = itemsOf(text, SECTIONS.decisions).find((decision) => /(^|\): )no contracts?\b/i.test(decision.text));
  if (waiver) return { note: waiver.text };
  const otherwise = `If they share no interface, run \`yarn metarepo work decide ${id} "No contracts" --reason "<why>"\`.`;
  return {
    faults: [`No file in contracts/ is between these repos. Write one with \`yarn metarepo add contract\`. ${otherwise}`],
  };
}
