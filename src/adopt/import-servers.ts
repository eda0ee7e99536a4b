import { readSource } from '../clones/source-files.js';
import { parseJson, toPointer, valueAt } from '../files/json.js';
import { removeJsonValue } from '../files/json-edit.js';
import { decodeText } from '../files/text.js';
import { parseToml, removeTomlValue } from '../files/toml-edit.js';
import { hashOfValue } from '../ownership/settings.js';
import { isRecord } from '../support/collections.js';
import { someOf } from '../support/words.js';
import { BUILT_IN_TOOLS } from '../tools/table.js';
import { readConfig, setSetting } from '../workspace/config.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Ledger } from '../workspace/lock-file.js';
import type { Adoption } from './adoption.js';
import { readServer } from './read-server.js';

interface Place {
  file: string;
  key: string[];
  /** The tool for which sync writes this file. Without one, the file is read and left as it is. */
  tool?: string;
}

const PLACES: Place[] = [
  ...Object.entries(BUILT_IN_TOOLS).flatMap(([tool, { mcp }]) => (mcp ? { file: mcp.file, key: mcp.key, tool } : [])),
  { file: '.vscode/mcp.json', key: ['servers'] },
  { file: '.github/mcp.json', key: ['mcpServers'] },
].filter(({ file }, index, all) => all.findIndex((other) => other.file === file) === index);

function importServer(adoption: Adoption, { file, key, tool }: Place, written: string, entry: unknown): void {
  const { draft, items } = adoption;
  const name = written.replace(/[^\w-]+/g, '-');
  const item = { kind: 'mcp', name, from: file } as const;
  const read = readServer(name, entry, tool === 'gemini');
  const declared = valueAt(readConfig(draft).mcpServers, [name]);
  if (typeof read === 'string' || (declared && hashOfValue(declared) !== hashOfValue(read.server))) {
    items.push({ ...item, outcome: 'left', detail: typeof read === 'string' ? read : 'another server has that name' });
    return;
  }
  if (!declared) setSetting(draft, ['mcpServers', name], read.server);
  const notes = [
    read.variables.length > 0 && `set ${someOf(read.variables)}, then delete it and its secret from ${file}`,
    read.extras.length > 0 && `only ${file} has its ${someOf(read.extras)}`,
  ].filter(Boolean);
  // The entry gives way to a generated one only if that says all the same.
  if (adoption.inPlace && tool && notes.length === 0 && !draft.obstacle(file)) {
    const remove = file.endsWith('.toml') ? removeTomlValue : removeJsonValue;
    draft.writeText(file, remove(draft.readText(file) ?? '', file, [...key, written]));
    adoption.tools.add(tool);
  }
  items.push({ ...item, to: LAYOUT.config, outcome: declared ? 'duplicate' : 'imported', detail: notes.join('; ') || undefined });
}

/** `generated` holds the entries that sync wrote in the source. */
export function importServers(adoption: Adoption, generated: Ledger['keys']): void {
  for (const place of PLACES) {
    const { file, key } = place;
    // Teams often keep these out of git because of their secrets. In a clone, though, an ignored one may be our bridge.
    if (!adoption.inPlace && !adoption.files.includes(file)) continue;
    const bytes = readSource(adoption.folder, [file]).content.get(file);
    adoption.draft.attempt(file, () => {
      const text = bytes ? decodeText(bytes, file).text : '';
      const servers = text.trim() && valueAt((file.endsWith('.toml') ? parseToml : parseJson)(text, file), key);
      for (const [name, entry] of Object.entries(isRecord(servers) ? servers : {})) {
        if (!generated[file]?.[toPointer([...key, name])]) importServer(adoption, place, name, entry);
      }
    });
  }
}
