import { hashOf } from '../../files/text.js';
import { unlessBroken } from '../../support/errors.js';
import { slugify } from '../../support/words.js';
import { contractsOf } from '../contracts.js';
import { namedRepos } from '../item.js';
import { ACTIVE_FOLDER, ARCHIVE_FOLDER, TEMPLATES_FOLDER } from '../layout.js';
import type { Work } from '../open.js';
import { holds, type OutputSpec, type Phase } from './protocol.js';
import { Shelf } from './shipped.js';

/** An output with its file known. `name` is how the state and commands spell it. */
export interface Output extends OutputSpec {
  name: string;
  path: string;
}

export interface Artifact {
  name: string;
  path: string;
  phase: string;
  status: 'missing' | 'draft' | 'approved';
  version: number;
  frozen: boolean;
  /** It was approved, and has been edited or deleted since. */
  edited: boolean;
}

export const TEMPLATES: Shelf = new Shelf(TEMPLATES_FOLDER, /$/, 'template');

/** Names what an item is about, so that a later run on the same things finds the same documents. */
function scopeName({ workspace, item }: Work): string {
  const { repos } = namedRepos(workspace, item);
  const isWhole = (all: readonly unknown[]): boolean => all.length === repos.length && repos.every((repo) => all.includes(repo));
  const group = repos.length > 1 ? workspace.groups.find((one) => isWhole(one.repos)) : undefined;
  const isWorkspace = repos.length === 0 || (repos.length > 1 && isWhole(workspace.repos));
  const whole = isWorkspace ? ['workspace'] : group ? [group.name] : repos.map((repo) => repo.path);
  const parts = (item.state.scope.length > 0 ? item.state.scope : whole).toSorted().join(' ');
  const name = slugify(parts);
  return name.length > 60 || /[^ -~]/.test(parts) ? slugify(`${name.slice(0, 50)}-${hashOf(parts).slice(0, 6)}`) : name;
}

export function outputAt(work: Work, file: string, spec: OutputSpec = {}): Output {
  const name = file.includes('{scope}') ? file.replaceAll('{scope}', scopeName(work)) : file;
  return { ...spec, name, path: name.startsWith('/') ? name.slice(1) : `${work.item.folder}/${name}` };
}

export function outputsOf(work: Work, phase: Phase): Output[] {
  return phase.outputs
    .filter((spec) => holds(work, spec))
    .flatMap((spec) =>
      (spec.file ? [spec.file] : contractsOf(work).map(({ file }) => `/${file}`)).map((file) => outputAt(work, file, spec)),
    );
}

/** An output's own template, else the one with its file's name. */
export function templateOf({ draft }: Work, { template, name }: Output): string | undefined {
  const fallback = name.slice(name.lastIndexOf('/') + 1);
  const chosen = template ?? (TEMPLATES.names(draft).includes(fallback) ? fallback : undefined);
  return chosen && TEMPLATES.read(draft, chosen).text;
}

/** What archiving another item does to links is no edit. */
const NOT_CONTENT = new RegExp(`(\\.\\./)+|(${ACTIVE_FOLDER}|${ARCHIVE_FOLDER})/|(?<=\\]\\()\\./`, 'g');

/** The same on every machine, however the file's lines end. Undefined when it is missing. */
export function fingerprint({ draft }: Work, path: string): string | undefined {
  const bytes = draft.readBytes(path);
  if (!bytes) return undefined;
  const text = unlessBroken(() => draft.readText(path))?.trimEnd();
  if (text === undefined) return hashOf(bytes);
  return hashOf(path.endsWith('.md') ? text.replace(NOT_CONTENT, '') : text);
}

function describe(work: Work, { name, path }: Output, phase: string): Artifact {
  const approval = work.item.state.artifacts[name];
  const hash = fingerprint(work, path);
  const isSame = hash === undefined || hash === (approval?.hash ?? approval?.previous);
  const status = hash === undefined ? 'missing' : hash === approval?.hash ? 'approved' : 'draft';
  const version = approval ? approval.version + (isSame ? 0 : 1) : 1;
  const isHeld = approval?.hash !== undefined;
  return { name, path, phase, status, version, frozen: isHeld && !!approval.frozen, edited: isHeld && status !== 'approved' };
}

/** What has been approved so far, and what `phase` asks for. */
export function artifactsOf(work: Work, phase?: Phase): Artifact[] {
  const current = phase ? outputsOf(work, phase).map((output) => describe(work, output, phase.id)) : [];
  const earlier = Object.entries(work.item.state.artifacts).filter(([name]) => !current.some((one) => one.name === name));
  return [...earlier.map(([name, approval]) => describe(work, outputAt(work, name), approval.phase)), ...current];
}

export function approveArtifact(work: Work, output: Output, phase: string, approver?: string): void {
  const hash = fingerprint(work, output.path);
  const { version } = describe(work, output, phase);
  if (hash) work.item.state.artifacts[output.name] = { phase, version, hash, frozen: output.frozen, approver };
}
