import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { readTextIfExists } from '../files/disk.js';

/** The folder of the running bundle, whose chunks lie side by side. A workspace holds a copy of it. */
export const RUNTIME_FOLDER: string = path.dirname(fileURLToPath(import.meta.url));

/** Holds this repository's templates/, .ai/, .githooks/, shipped scripts and schemas, under the same names. */
export const ASSETS_FOLDER: string = path.join(RUNTIME_FOLDER, 'assets');

export function hasAsset(asset: string): boolean {
  return fs.existsSync(path.join(ASSETS_FOLDER, asset));
}

export function readAsset(asset: string): string {
  const text = readTextIfExists(path.join(ASSETS_FOLDER, asset), asset);
  if (text === undefined) throw new Error(`The runtime has no ${asset}`);
  return text;
}

/** Handlebars is slow to load and most runs render nothing, so it loads here. */
export async function renderAsset(asset: string, data: object): Promise<string> {
  const { renderTemplate } = await import('../files/template.js');
  return renderTemplate(readAsset(asset), data);
}
