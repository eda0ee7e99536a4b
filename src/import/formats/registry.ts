import path from 'node:path';
import { resolveRemote } from '../../git/url.js';
import { parseRegistry } from '../../workspace/registry.js';
import type { Format } from '../manifest.js';

/** Another workspace's configs/workspace-repos.json. */
export const registry: Format = {
  read(manifest, text) {
    const root = path.basename(manifest.folder) === 'configs' ? path.dirname(manifest.folder) : manifest.folder;
    for (const { path: folder, git, tags, ...fields } of parseRegistry(text, manifest.name).repos)
      manifest.add({ ...fields, folder, url: resolveRemote(git, root), tags: tags.length > 0 ? tags : undefined });
  },
};
