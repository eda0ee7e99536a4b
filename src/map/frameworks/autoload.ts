// Fastify's autoload mounts each file under the names of its folders.
import { parentOf } from '../../files/paths.js';
import type { Machine } from '../code/machine.js';
import { memberOf } from '../code/objects.js';
import { plainText, textsOf } from '../code/strings.js';
import { force, NOTHING, propOf, type Value } from '../code/values.js';
import { wholePath } from './findings.js';
import type { Router } from './route-tree.js';

export interface Autoload {
  parent: Router;
  folder: string;
  prefix: string;
  usesFolders: boolean;
}

export function autoloadOf(parent: Router, options: Value | undefined): Autoload[] {
  const folder = textsOf(propOf(options, 'dir'))[0]?.parts.at(-1);
  const prefix = plainText(propOf(propOf(options, 'options'), 'prefix')) ?? '';
  const naming = force(propOf(options, 'dirNameRoutePrefix'));
  const usesFolders = naming.kind !== 'literal' || naming.text !== 'false';
  return typeof folder === 'string' ? [{ parent, folder: folder.replace(/^[./]+|\/$/g, ''), prefix, usesFolders }] : [];
}

export function mountAutoloaded(routers: readonly Router[], autoloads: readonly Autoload[], machine: Machine): void {
  for (const router of routers.filter(({ kind, isMounted }) => kind === 'assumed' && !isMounted)) {
    const file = router.routes[0]?.file ?? router.mountingFile;
    const folders = `/${parentOf(file)}/`;
    const autoload = autoloads.find(({ folder, parent }) => !parent.parents.includes(router) && folders.includes(`/${folder}/`));
    if (!autoload) continue;
    const { source, names } = machine.modules.load(file, machine);
    const common = memberOf(names.get('module') ?? NOTHING, 'exports', machine);
    const exported = (name: string): string | undefined => plainText(source.exports.get(name) ?? propOf(common, name));
    const below = autoload.usesFolders ? folders.slice(folders.indexOf(`/${autoload.folder}/`) + autoload.folder.length + 1) : '';
    const prefix = exported('prefixOverride') ?? `${autoload.prefix}/${exported('autoPrefix') ?? below.replaceAll('/_', '/:')}`;
    router.mountOn(autoload.parent, wholePath(prefix), file);
  }
}
