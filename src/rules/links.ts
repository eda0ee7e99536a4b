import path from 'node:path';
import { parentOf } from '../files/paths.js';

const LINK = /(\]\()(mdc:)?(?![a-z][\w+.-]*:|[/#<])([^\s()#]+)/gi;

/**
 * Keeps a page's links right when it moves between two paths. `locate` says where a linked file is
 * now, or with `undefined` leaves that link alone. Cursor's `mdc:` links start from the root.
 */
export function moveLinks(text: string, from: string, to: string, locate: (file: string) => string | undefined): string {
  return text.replace(LINK, (whole, opening: string, fromRoot: string | undefined, written: string) => {
    const target = locate(path.posix.join(fromRoot ? '' : parentOf(from), written));
    return target === undefined ? whole : opening + (path.posix.relative(`/${parentOf(to)}`, `/${target}`) || '.');
  });
}
