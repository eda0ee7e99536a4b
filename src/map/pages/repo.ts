import { markdownCode, markdownText } from '../../files/markdown.js';
import { unique } from '../../support/collections.js';
import { plural, someOf } from '../../support/words.js';
import type { Location, RepoFacts, Shape } from '../facts.js';
import type { Unresolved } from '../link/match.js';
import { describeRoute } from '../paths.js';
import { repoPage } from '../store.js';
import { type PageData, page, roughly, section } from './writing.js';

const REASONS: Record<Unresolved, string> = {
  dynamic: 'its path is computed at run time',
  external: 'its host is no repo here',
  ambiguous: 'several routes fit it',
  'no-route': 'no mapped route fits it',
};

function describeShape(shape: Shape | undefined): string {
  if (!shape) return '';
  const fields = Object.keys(shape.fields)
    .map((key) => key.replace(/^\[\]\./, ''))
    .filter((key) => /^[^.[$]+$/.test(key));
  const name = shape.name ?? (fields.length > 0 ? `{ ${someOf(fields, 6)} }` : (shape.fields['[]'] ?? shape.fields.$ ?? '{}'));
  return markdownCode(shape.fields.$ === 'array' ? `${name}[]` : name);
}

export function repoDetailPage(data: PageData, facts: RepoFacts): string {
  const { name, path, role, stack, files, tokens, workspaceTools, modules } = facts;
  const at = ({ file, line }: Location): string => markdownCode(`${file}:${line}`);
  const calls = data.callsOf.get(name) ?? [];
  const providers = unique(calls.flatMap(({ provider }) => provider ?? []));
  const links = new Map(providers.map((repo) => [repo, data.link(repo, repoPage(path))]));
  const tools = workspaceTools.length > 0 ? ` Its modules are managed with ${someOf(workspaceTools)}.` : '';
  return page(
    markdownText(name),
    `Role: ${role}; stack: ${stack}; ${plural(files, 'source file')}, about ${roughly(tokens)} tokens. Files here are below ${markdownCode(`${path}/`)}.${tools}`,
    section(
      '## Modules',
      ['Folder', 'Name', 'Role', 'Stack', 'Tokens', 'Entry points'],
      modules.map((module) => [
        markdownCode(module.path),
        markdownText(module.name || name),
        module.role,
        module.stack,
        roughly(module.tokens),
        module.entryPoints.map(markdownCode).join(', '),
      ]),
    ),
    section(
      '## Endpoints',
      ['Endpoint', 'Declared at', 'Takes', 'Gives', 'Called from'],
      (data.endpointsOf.get(name) ?? []).map((endpoint) => [
        markdownCode(describeRoute(endpoint)) + (endpoint.unmounted ? ' (its prefix is not known)' : ''),
        at(endpoint),
        describeShape(endpoint.request ?? endpoint.spec?.request),
        describeShape(endpoint.response ?? endpoint.spec?.response),
        someOf(
          (data.callersOf.get(endpoint) ?? []).map((call) => data.cite(call.repo, call)),
          4,
        ),
      ]),
    ),
    section(
      '## Calls',
      ['Call', 'At', 'Served by'],
      calls.flatMap((call) =>
        call.provider ? [[markdownCode(describeRoute(call)), at(call), links.get(call.provider) ?? '']] : [],
      ),
    ),
    section(
      '## Unresolved calls',
      ['Call', 'At', 'Why'],
      calls.flatMap((call) =>
        call.reason ? [[markdownCode(`${call.method} ${call.host ?? ''}${call.path}`), at(call), REASONS[call.reason]]] : [],
      ),
    ),
    section(
      '## Packages from other repos',
      ['Package', 'Required at'],
      facts.dependencies.map((each) => [markdownCode(each.name), at(each)]),
    ),
    section(
      '## Events',
      ['Topic', 'Role', 'At'],
      facts.topics.map((topic) => [markdownCode(topic.name), topic.role, at(topic)]),
    ),
    section(
      '## Tables',
      ['Table', 'Columns', 'At'],
      facts.tables.map((table) => [markdownCode(table.name), markdownText(someOf(table.columns, 12)), at(table)]),
    ),
    section(
      '## Types',
      ['Type', 'Kind', 'At'],
      facts.types.map((type) => [markdownCode(type.name), type.kind, at(type)]),
    ),
    section(
      '## Files that were not fully read',
      ['File', 'Why'],
      facts.skipped.map(({ file, reason }) => [markdownCode(file), markdownText(reason)]),
    ),
  );
}
