import { findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import { isMap, isScalar } from 'yaml';
import { parseJson, valueAt } from '../../files/json.js';
import { parseYamlDocument } from '../../files/yaml.js';
import { isRecord } from '../../support/collections.js';
import type { Endpoint, Surface, TypeFact } from '../facts.js';
import { HTTP_METHODS, normalizeRoute } from '../paths.js';
import { flatten } from '../shape.js';
import { dereference, jsonSchemaTree } from './json-schema.js';
import { lineFinder } from './lines.js';

export const OPENAPI_CLUE: RegExp =
  /^\s{0,4}(\{\s*)?["']?(openapi|swagger)["']?\s*:\s*["']?[23]\.\d|[{,]"(openapi|swagger)":"[23]\./m;

/** Specifications reuse a few anchors many times. */
const MOST_ALIASES = 10_000;
const entriesOf = (value: unknown): [string, unknown][] => Object.entries(isRecord(value) ? value : {});

function parse(text: string, file: string): { document: unknown; offsetOf(keyPath: string[]): number } {
  if (file.endsWith('.json')) {
    const tree: Node | undefined = parseTree(text);
    let document: unknown;
    try {
      document = JSON.parse(text);
    } catch {
      document = parseJson(text, file);
    }
    return { document, offsetOf: (keyPath) => (tree && findNodeAtLocation(tree, keyPath)?.parent?.offset) ?? 0 };
  }
  const yaml = parseYamlDocument(text, file);
  const offsetOf = (keyPath: string[]): number => {
    const parent = yaml.getIn(keyPath.slice(0, -1), true);
    const key = isMap(parent)
      ? parent.items.find((pair) => isScalar(pair.key) && pair.key.value === keyPath.at(-1))?.key
      : undefined;
    return isScalar(key) ? (key.range?.[0] ?? 0) : keyPath.length > 1 ? offsetOf(keyPath.slice(0, -1)) : 0;
  };
  return { document: yaml.toJS({ maxAliasCount: MOST_ALIASES }), offsetOf };
}

function serversOf(document: unknown): { host: string; path: string }[] {
  const servers = valueAt(document, ['servers']);
  if (!Array.isArray(servers))
    return [{ host: String(valueAt(document, ['host']) ?? ''), path: String(valueAt(document, ['basePath']) ?? '') }];
  return servers.map((server) => {
    const url = String(valueAt(server, ['url']) ?? '').replace(/\{(\w+)\}/g, (_, name) =>
      String(valueAt(server, ['variables', name, 'default']) ?? ''),
    );
    const [, host = '', path = ''] = /^(?:(?:\w*:)?\/\/(?:[^/]*@)?([^/]*))?(.*)$/s.exec(url) ?? [];
    return { host, path };
  });
}

/** OpenAPI 3 and Swagger 2. */
export function readOpenApi(text: string, file: string): Partial<Surface> {
  const { document, offsetOf } = parse(text, file);
  const lineAt = lineFinder(text);
  const servers = serversOf(document);
  const shapeOf = (holder: unknown, without: string): Endpoint['request'] => {
    const body = dereference(holder, document);
    const content = entriesOf(valueAt(body, ['content']));
    const schema = valueAt((content.find(([type]) => type.includes('json')) ?? content[0])?.[1] ?? body, ['schema']);
    return schema ? flatten(jsonSchemaTree(schema, { document, without })) : undefined;
  };
  const endpoints = entriesOf(valueAt(document, ['paths'])).flatMap(([path, item]) =>
    entriesOf(dereference(item, document))
      .filter(([method]) => path.startsWith('/') && HTTP_METHODS.includes(method.toUpperCase()))
      .map(([method, operation]): Endpoint => {
        const parameters = [valueAt(operation, ['parameters'])].flat().map((parameter) => dereference(parameter, document));
        const body = valueAt(operation, ['requestBody']) ?? parameters.find((parameter) => valueAt(parameter, ['in']) === 'body');
        const operationId = valueAt(operation, ['operationId']);
        return {
          kind: 'http',
          method: method.toUpperCase(),
          ...normalizeRoute(servers[0]?.path ?? '', path),
          file,
          line: lineAt(offsetOf(['paths', path, method])),
          via: 'openapi',
          handler: typeof operationId === 'string' ? operationId : undefined,
          request: shapeOf(body, 'readOnly'),
          response: shapeOf(
            entriesOf(valueAt(operation, ['responses'])).find(([status]) => status.startsWith('2'))?.[1],
            'writeOnly',
          ),
        };
      }),
  );
  const types = [['components', 'schemas'], ['definitions']].flatMap((keyPath) =>
    entriesOf(valueAt(document, keyPath)).map(([name, schema]): TypeFact => {
      const { fields = {}, partial } = flatten(jsonSchemaTree(schema, { document })) ?? { partial: true };
      return { name, kind: 'openapi', file, line: lineAt(offsetOf([...keyPath, name])), fields, partial };
    }),
  );
  const hosts = servers
    .map(({ host }) => host.replace(/:\d*$/, '').toLowerCase())
    .filter((host) => /^[a-z][\w.-]*$/.test(host) && host !== 'localhost');
  return { endpoints, types, hosts };
}
