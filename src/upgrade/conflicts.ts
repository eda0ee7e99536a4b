import { positionOf } from '../files/text.js';

export const OUR_SIDE = 'yours';
const MARKER = new RegExp(`^(<{7} ${OUR_SIDE}|>{7} template)$`, 'm');

/** The line of the first marker that an upgrade left, if there is one. */
export function unresolvedLine(text: string): number | undefined {
  const offset = text.search(MARKER);
  return offset < 0 ? undefined : positionOf(text, offset).line;
}
