import type { Draft } from '../files/draft.js';
import { someOf } from '../support/words.js';
import { LAYOUT } from '../workspace/layout.js';
import { readLock, writeLock } from '../workspace/lock-file.js';
import { type FileSet, writeTemplateCopy } from '../workspace/template-copy.js';
import { renderOverlay, type Template } from './read.js';

/** Fills a template in and remembers it for `upgrade`. `source` is as seen from the root. Returns its files. */
export function recordTemplate(draft: Draft, source: string, template: Template): FileSet {
  const lock = readLock(draft);
  const files = renderOverlay(template, lock.answers);
  writeTemplateCopy(draft, files);
  writeLock(draft, { ...lock, template: { source, commit: template.commit } });
  if (template.leftOut.length > 0) {
    draft.report('warning', LAYOUT.lock, {
      code: 'left-out',
      message: `The template's ${someOf(template.leftOut)} did not come along: a link must lead to a file in the template.`,
      hint: 'Put the files themselves there.',
    });
  }
  return files;
}
