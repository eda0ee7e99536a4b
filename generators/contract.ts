import { CONTRACT_FORMAT, type Contract, contractFile } from '../src/contracts/read.js';
import { formatYaml } from '../src/files/yaml.js';
import type { Generator } from '../src/generate/generator.js';

export const contractGenerator: Generator<{ contract: Contract }> = {
  name: 'contract',
  description: 'A contract between repos, which `contracts check` holds them to',
  actions({ contract }) {
    const data = { yaml: formatYaml({ formatVersion: CONTRACT_FORMAT, ...contract }).trimEnd() };
    return [{ type: 'new-file', path: contractFile(contract.name), templateFile: 'templates/new/contract.yaml.hbs', data }];
  },
};
