// The parts of docs/ that are derived from the code. `npm run docs` writes them, and a test fails when they are stale.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeBlock } from '../../src/files/blocks.js';
import { markdownCode, markdownTable } from '../../src/files/markdown.js';
import { knownTools } from '../../src/tools/chosen.js';
import { bundle } from '../build/bundle.js';
import { PROJECT } from '../build/project.js';

const code = (text: string | undefined): string => (text ? markdownCode(text) : 'none');

function toolTable(): string {
  const rows = knownTools({}).map(({ id, name, measured, instructions, skills, agents, mcp, bridge }) => [
    `${name} (\`${id}\`)`,
    measured ? 'real client' : 'docs only',
    ...[instructions ?? 'AGENTS.md', skills?.[0], agents?.[0]?.folder, mcp?.file].map(code),
    bridge ? 'yes' : 'no',
  ]);
  return markdownTable(['Tool', 'Checked against', 'Instructions', 'Skills', 'Subagents', 'MCP', 'Outer layers in a repo'], rows);
}

/** The commands load only through the bundler, which expands their globs. */
export async function loadReference(): Promise<typeof import('./reference.js')> {
  const outdir = path.join(PROJECT, '.cache', `reference-${process.pid}`);
  await bundle({ entryPoints: { reference: 'scripts/docs/reference.ts' }, outdir, splitting: false, minify: false });
  try {
    return await import(pathToFileURL(path.join(outdir, 'reference.mjs')).href);
  } finally {
    fs.rmSync(outdir, { recursive: true });
  }
}

/** Each page's text as it should be, by its path. */
export async function generatedPages(): Promise<Record<string, string>> {
  const blocks = { 'docs/agent-tools.md': toolTable(), 'docs/commands.md': await (await loadReference()).commandReference() };
  const page = ([file, body]: [string, string]): [string, string] => [
    file,
    writeBlock(fs.readFileSync(path.join(PROJECT, file), 'utf8'), file, 'generated', `${body}\n\n<!-- npm run docs -->`),
  ];
  return Object.fromEntries(Object.entries(blocks).map(page));
}
