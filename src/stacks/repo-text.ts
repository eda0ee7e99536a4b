import { oneLine } from '../support/words.js';

const HIDDEN = /\p{Cc}\[[\d;]*[a-z]|\p{Cf}/giu;
const MARKERS = /<!--|-->|metarepo:(begin|end)|\{\{|\}\}/gi;

/** Text from a repo as one short line, with nothing invisible and nothing that reads as one of our markers. */
export function cleanRepoText(text: string, most = 200): string {
  // A marker gives way to a space, so that what was around it cannot join into another.
  return oneLine(text.replace(HIDDEN, '').replace(MARKERS, ' '), most);
}
