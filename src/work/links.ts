import path from 'node:path';
import { parentOf } from '../files/paths.js';
import { escapeRegExp, percentDecoded } from '../support/words.js';

/** Inline links and images, reference definitions, and HTML attributes. */
const LINK =
  /(\]\( ?<)([^>\n]{1,2000})|(\]\( ?|^ {0,3}\[[^\]\n^]+\]:[ \t]*<?|\b(?:href|src)=["'])((?:[^\s()"'<>]|\([^\s()]{0,200}\)){1,2000})/gm;

/** A file `<from>.md` and a folder `<from>/` that become `<to>.md` and `<to>/`. Both end in the same name. */
export interface Move {
  from: string;
  to: string;
}

/** Works on paths that are still URL-encoded, so that links keep their spelling. */
export function moved(target: string, { from, to }: Move): string {
  const plain = percentDecoded(target);
  const isMoved = plain === from || plain === `${from}.md` || plain.startsWith(`${from}/`);
  return isMoved ? parentOf(to) + target.slice(parentOf(from).length) : target;
}

function retarget(link: string, file: string, move: Move): string {
  const [, target = '', suffix = ''] = /^([^#?]*)(.*)$/.exec(link) ?? [];
  if (target === '' || /^([a-z][\w+.-]*:|\/\/)/i.test(target)) return link;
  if (target.startsWith('/')) return `/${moved(target.slice(1), move)}${suffix}`;
  const folder = parentOf(moved(file, move));
  const wanted = moved(path.posix.join(parentOf(file), target), move);
  if (path.posix.join(folder, target) === wanted) return link;
  return path.posix.relative(`/${folder}`, `/${wanted}`) + (target.endsWith('/') ? '/' : '') + suffix;
}

/** The page with its links, and its mentions of the moved path, as they must be after the move. */
export function withLinksMoved(text: string, file: string, move: Move): string {
  const relinked = text.replace(
    LINK,
    (_all, angled?: string, inAngles?: string, opening?: string, bare?: string) =>
      `${angled ?? opening}${retarget(inAngles ?? bare ?? '', file, move)}`,
  );
  const mention = new RegExp(`(?<![\\w/-])${escapeRegExp(move.from)}(?![\\w-])`, 'g');
  return relinked.replace(mention, () => move.to);
}
