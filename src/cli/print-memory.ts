import type { Widening } from '../memory/manage.js';
import { oneLine, someOf } from '../support/words.js';
import type { Output } from './output.js';

export function printWidening({ offers = [], widened = [] }: Partial<Widening>, out: Output): void {
  for (const { id, repos } of widened) out.line(`${id} now holds for the whole workspace, since ${someOf(repos)} hold it.`);
  for (const { id, text, repos } of offers) {
    out.line({ text: `${id} is held by ${someOf(repos)}: `, tone: 'accent' }, oneLine(text, 80));
    out.line({
      text: `  To make it the whole workspace's, run \`yarn metarepo memory promote ${id} --workspace\`.`,
      tone: 'dim',
    });
  }
}
