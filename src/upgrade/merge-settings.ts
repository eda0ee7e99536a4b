import { isDeepStrictEqual } from 'node:util';
import type { Draft } from '../files/draft.js';
import { parseJson, valueAt } from '../files/json.js';
import { removeJsonValue, setJsonValue } from '../files/json-edit.js';
import { decodeText } from '../files/text.js';
import { isRecord } from '../support/collections.js';
import { oneLine } from '../support/words.js';
import { LAYOUT } from '../workspace/layout.js';

/** Every command reads these, so they may never hold conflict markers. */
export const SETTINGS_FILES: readonly string[] = [LAYOUT.config, LAYOUT.registry, 'package.json'];

/** A three-way merge by keys. Where both sides changed a value, the team's stays. Returns whether the file changed. */
export function mergeSettings(draft: Draft, file: string, before: Buffer | undefined, after: Buffer | undefined): boolean {
  const name = `The template's ${file}`;
  const [base, theirs] = [before, after].map((bytes) => (bytes ? parseJson(decodeText(bytes, name).text, name) : {}));
  const original = draft.readText(file) ?? '{}\n';
  const ours = parseJson(original, file);
  let text = original;
  const merge = (keyPath: string[]): void => {
    const [was, has, wanted] = [base, ours, theirs].map((side) => valueAt(side, keyPath));
    if (isDeepStrictEqual(was, wanted) || isDeepStrictEqual(has, wanted)) return;
    if (keyPath.length > 0 && isDeepStrictEqual(has, was)) {
      text = wanted === undefined ? removeJsonValue(text, file, keyPath) : setJsonValue(text, file, keyPath, wanted);
    } else if (isRecord(has) && isRecord(wanted ?? {}) && isRecord(was ?? {})) {
      for (const key of Object.keys({ ...(was ?? {}), ...(wanted ?? {}) })) merge([...keyPath, key]);
    } else {
      const change = wanted === undefined ? 'dropped it' : `has ${oneLine(JSON.stringify(wanted), 200)}`;
      const message = `${file} keeps its own "${keyPath.join('.')}". The template ${change}.`;
      draft.report('warning', file, { code: 'own-value', message, hint: "Edit it if you want the template's." });
    }
  };
  merge([]);
  return text !== original && draft.writeText(file, text);
}
