import fs from 'node:fs';
import path from 'node:path';
import type { Metafile } from 'esbuild';
import { groupBy } from '../../src/support/collections.js';
import { compareText } from '../../src/support/words.js';
import { PROJECT, readJson } from './project.js';

interface Notice {
  /** The package, and the title and copyright lines of its licence. */
  heading: string;
  terms: string;
}

function noticeOf(folder: string): Notice {
  const { name, version, license } = readJson<Record<string, string>>(path.join(folder, 'package.json'));
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file ? fs.readFileSync(path.join(folder, file), 'utf8').replaceAll('\r', '').trim() : '';
  const start = Math.max(0, text.search(/^Permission (is hereby granted|to use)/m));
  const own = text
    .slice(0, start)
    .split('\n')
    .filter((line) => line.trim());
  return { heading: [`${name} ${version} (${license})`, ...own].join('\n  '), terms: text.slice(start) };
}

/** Our licence, then that of every package in the bundle. Terms that several share stand once, below their notices. */
export function licenceNotices(metafile: Metafile): string {
  const folders = Object.keys(metafile.inputs).flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set(folders)].map((folder) => noticeOf(path.resolve(PROJECT, folder)));
  const sorted = [noticeOf(PROJECT), ...notices.sort((a, b) => compareText(a.heading, b.heading))];
  const sections = [...groupBy(sorted, ({ terms }) => terms.replace(/\s+/g, ' ')).values()].map((sharing) =>
    `${sharing.map(({ heading }) => heading).join('\n')}\n\n${sharing[0]?.terms}`.trim(),
  );
  return `${sections.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
