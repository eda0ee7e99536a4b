// Judges one page's mentions. A link is a claim. Code in backticks may be only an example, so it needs evidence.
import { ancestorsOf, joinPath, parentOf } from '../../files/paths.js';
import { oneLine, percentDecoded } from '../../support/words.js';
import type { Finding } from '../check.js';
import { anchorKey, type Mention } from './mentions.js';
import { type Places, resolveIn } from './places.js';
import { type ScriptUse, scriptUses } from './script-uses.js';
import { type Suspect, unseen } from './suspect.js';

/** What is known about the workspace, worked out at most once and only if a page needs it. */
export interface Evidence {
  places: Places;
  removed: ReadonlySet<string>;
  anchorsOf(file: string): ReadonlySet<string> | undefined;
  /** Whether our own pages say this. They name folders that appear only on first use. */
  isShipped(text: string): boolean;
  /** Every folder, here or in a clone, that holds this manifest. */
  foldersWith(manifest: string): Promise<string[]>;
  /** Whether the root's package.json ever had this script. */
  onceHad(script: string): Promise<boolean>;
}

type Verdict = Pick<Suspect, 'level' | 'code' | 'target'> & { says: string };
const UNSEEN: Verdict = { level: 'not-checked', code: 'not-cloned', says: '' };
const PATH = /^((?:[\p{L}\p{N}_.@+-]+\/)*[\p{L}\p{N}_.@+-]+\/?)(?::\d+(?:[-:]\d+)?|#L\d+(?:-L?\d+)?)?$/u;
const PLACEHOLDER = /\.{3}|(^|\/)(foo|bar|x+|(my|your|some|new)[-_]\w+|path\/to|NAME|YYYY[\w-]*)(\.|\/|$)/;

function judgeLink(page: string, written: string, { places, anchorsOf, removed }: Evidence): Verdict | undefined {
  if (/^([a-z][\w+.-]*:|\/\/)|[{<$\0]/i.test(written)) return undefined;
  const [address = '', anchor = ''] = written.replace(/\\(?=\p{P})/gu, '').split('#');
  const file = percentDecoded(address.replace(/\?.*/, ''));
  const isFromTop = file.startsWith('/');
  const named = file ? resolveIn(isFromTop ? '' : parentOf(page), file.replace(/^\/+/, '')) : page;
  // Hosts give such a link a meaning of their own, as in ../../issues.
  if (named === undefined) return undefined;
  // Site generators drop or change a page's ending, and have a top of their own.
  const target =
    [named, ...['.md', '.mdx'].map((ending) => named.replace(/(\.html)?$/, ending))].find((form) => places.has(form)) ?? named;
  if (!places.has(target)) {
    if (isFromTop && !removed.has(target) && !places.has(ancestorsOf(target)[0] ?? target)) return undefined;
    if (places.isUnseen(target)) return UNSEEN;
    const isPlaceholder = !/[./]/.test(file) || file === '...';
    return {
      level: isPlaceholder ? 'warning' : 'error',
      code: 'broken-link',
      says: `links to ${written}, which does not exist`,
      target,
    };
  }
  const anchors = anchor && !/^(L\d+|top$)/.test(anchor) ? anchorsOf(target) : undefined;
  const keys = [anchor, anchor.replace(/-\d+$|^user-content-/, '')].map((text) => anchorKey(percentDecoded(text)));
  if (!anchors || keys.some((key) => anchors.has(key))) return undefined;
  return { level: 'warning', code: 'broken-anchor', says: `links to ${written}, but there is no such heading` };
}

function judgePath(page: string, written: string, evidence: Evidence): Verdict | undefined {
  const { places, removed } = evidence;
  const file = PATH.exec(written)?.[1]?.replace(/^\.\//, '');
  if (!file || !/[./]/.test(file)) return undefined;
  const [first = '', ...rest] = file.replace(/^(\.\.\/)+/, '').split('/');
  const byName = places.has(first) ? [] : places.reposNamed(first).map((repo) => resolveIn(repo.path, rest.join('/')));
  const bases = [...ancestorsOf(page).reverse(), ''];
  const targets = [...bases.map((base) => resolveIn(base, file)), ...byName].filter((target) => target !== undefined);
  if (targets.some((target) => places.has(target))) return undefined;
  const gone = targets.find((target) => removed.has(target));
  const isExample = (): boolean => PLACEHOLDER.test(file) || evidence.isShipped(file);
  if (gone === undefined ? rest.length === 0 || isExample() : file.endsWith('/') && isExample()) return undefined;
  const says = `names ${written}, which ${gone === undefined ? 'does not exist' : 'no longer exists'}`;
  const inRepo = targets.find((target) => places.repoOf(target));
  if (inRepo !== undefined)
    return places.isUnseen(inRepo) ? UNSEEN : { level: 'error', code: 'missing-path', says, target: inRepo };

  const below = rest.join('/').replace(/\/$/, '');
  const target = gone ?? targets.find((candidate) => below && places.has(candidate.slice(0, -below.length - 1)));
  // "Run `scripts/test.sh`" may speak of a repo.
  if (target === undefined || [...places.cloned].some((repo) => places.has(joinPath(repo.path, file)))) return undefined;
  // A bare name, such as `nginx.conf`, may be any file of that name.
  return { level: gone !== undefined && below ? 'error' : 'warning', code: 'missing-path', says, target };
}

async function judgeScript(page: string, use: ScriptUse, evidence: Evidence): Promise<Verdict | undefined> {
  const { places } = evidence;
  const { kind, name, folder } = use;
  if (kind === 'file') return judgePath(page, joinPath(folder ?? '', name.replace(/^\.\//, '')), evidence);
  const missing = (level: Finding['level'], where: string): Verdict => ({
    level,
    code: 'missing-script',
    says: `runs "${name}", which ${where}`,
  });
  const inRepo = [parentOf(page), '']
    .map((base) => resolveIn(base, folder ?? ''))
    .find((place) => folder && place && places.repoOf(place));
  if (inRepo) {
    if (places.isUnseen(inRepo)) return UNSEEN;
    return places.canRun(inRepo, use) ? undefined : missing('error', `is not in ${inRepo}/${kind}`);
  }
  if (folder || PLACEHOLDER.test(name) || places.canRun('', use)) return undefined;
  if ((await evidence.foldersWith(kind)).some((place) => places.canRun(place, use))) return undefined;
  if (kind === 'package.json' && (await evidence.onceHad(name))) return missing('error', 'is no longer in package.json');
  if (evidence.isShipped(` ${name}\``)) return undefined;
  return places.allCloned ? missing('warning', `is in no ${kind} here`) : UNSEEN;
}

async function judge(page: string, { kind, text }: Mention, evidence: Evidence): Promise<(Verdict | undefined)[]> {
  if (kind === 'link') return [judgeLink(page, text, evidence)];
  if (kind === 'span' && !text.includes(' ')) return [judgePath(page, text, evidence)];
  return Promise.all(scriptUses(text).map((use) => judgeScript(page, use, evidence)));
}

export async function suspectsIn(page: string, mentions: readonly Mention[], evidence: Evidence): Promise<Suspect[]> {
  const suspects: Suspect[] = [];
  const hint = 'Correct or remove it. If it is meant so, put <!-- doctor:ignore --> on that line.';
  for (const mention of mentions) {
    const where = `${page}:${mention.line}`;
    for (const verdict of await judge(page, mention, evidence)) {
      if (!verdict) continue;
      const { says, ...rest } = verdict;
      suspects.push(
        verdict === UNSEEN
          ? unseen(where)
          : { ...rest, message: `${where} ${oneLine(says, 300)}.`, hint, path: page, line: mention.line },
      );
    }
  }
  return suspects;
}
