// The formats that are little more than a list of folders and URLs.
import { parseJson } from '../../files/json.js';
import { parseYaml } from '../../files/yaml.js';
import { entriesOf, type Format, type Manifest, recordOf, textOf } from '../manifest.js';

export const meta: Format = {
  isAnchored: true,
  read(manifest, text) {
    const document = recordOf(parseJson(text, manifest.name));
    if (document.projects === undefined) throw manifest.error('it has no "projects", so it is not a manifest of meta');
    manifest.loseOthers(document, ['projects']);
    for (const [folder, url] of entriesOf(manifest, document.projects, 'projects'))
      manifest.add({ name: folder, folder, url: textOf(url) });
  },
};

export const VCS_TYPES: readonly string[] = ['git', 'hg', 'svn', 'bzr', 'tar', 'zip'];

function addCheckout(manifest: Manifest, folder: string, type: string | undefined, url: unknown, version: unknown): void {
  const skip = type === 'git' ? undefined : type ? `its type is ${type}, not git` : 'it has no "type"';
  manifest.add({ name: folder, folder, url: textOf(url), branch: textOf(version), skip });
}

export const vcstool: Format = {
  read(manifest, text) {
    const document = parseYaml(text, manifest.name, { scalarsAsText: true });
    // The older rosinstall form is a list of { <type>: { local-name, uri, version } }.
    for (const [type, value] of Array.isArray(document) ? document.flatMap((item) => Object.entries(recordOf(item))) : []) {
      const { 'local-name': folder, uri, version } = recordOf(value);
      addCheckout(manifest, textOf(folder) ?? '', type, uri, version);
    }
    manifest.loseOthers(recordOf(document), ['repositories']);
    for (const [folder, value] of entriesOf(manifest, recordOf(document).repositories, 'repositories')) {
      const repo = recordOf(value);
      manifest.loseOthers(repo, ['type', 'url', 'version'], folder);
      addCheckout(manifest, folder, textOf(repo.type), repo.url, repo.version);
    }
  },
};
