import protobuf from 'protobufjs';
import type { Endpoint, Shape, Skipped, Surface, TypeFact } from '../facts.js';
import { flatten, listOf, type Tree, UNREAD } from '../shape.js';
import { blankOut, lineFinder } from './lines.js';

/** Health checks, reflection and the like, which every server copies from gRPC itself. */
const STANDARD_SERVICE = /^\.grpc\.(health|reflection|channelz)\./;

function scalarType(type: string): string | undefined {
  if (/^(double|float|[us]?(int|fixed)(32|64))$/.test(type)) return 'number';
  return type === 'bool'
    ? 'boolean'
    : /^(string|bytes|google\.protobuf\.(Timestamp|Duration))$/.test(type)
      ? 'string'
      : undefined;
}

function everythingIn(namespace: protobuf.NamespaceBase): protobuf.ReflectionObject[] {
  return namespace.nestedArray.flatMap((nested) => [
    nested,
    ...(nested instanceof protobuf.Namespace ? everythingIn(nested) : []),
  ]);
}

/** Reads a repo's .proto files together, since each may use another's messages. */
export function readProtobuf(files: readonly { file: string; text: string }[]): Partial<Surface> & { skipped: Skipped[] } {
  const skipped: Skipped[] = [];
  // Each file has a root of its own, because repos often hold several copies of one file.
  const parsed = files.flatMap(({ file, text }) => {
    try {
      return [{ file, text, root: protobuf.parse(text, { keepCase: true }).root }];
    } catch (error) {
      skipped.push({ file, reason: (error as Error).message });
      return [];
    }
  });
  const declared = parsed.flatMap((source) => everythingIn(source.root).map((object) => ({ ...source, object })));
  const byName = new Map(declared.toReversed().map(({ object }) => [object.fullName, object]));
  const treeOf = (type: string, within: protobuf.ReflectionObject, onWire = false): Tree => {
    const scalar = scalarType(type);
    if (scalar) return { type: onWire ? type : scalar };
    const scopes = within.fullName.split('.').map((_, at, all) => all.slice(0, all.length - at).join('.'));
    const found = byName.get(type) ?? scopes.map((scope) => byName.get(`${scope}.${type}`)).find(Boolean);
    if (found instanceof protobuf.Enum) return { type: onWire ? 'enum' : 'string' };
    if (!(found instanceof protobuf.Type))
      return type.endsWith('.Empty') ? { type: 'object', members: () => ({ fields: [] }) } : UNREAD;
    const fields = found.fieldsArray.map((field) => {
      const tree = field.map ? { type: 'object' } : field.repeated ? listOf(() => treeOf(field.type, found, onWire)) : undefined;
      return { field, tree };
    });
    // Since proto3 any field may be left out.
    const members = () => ({
      fields: fields.map(({ field, tree: whole }) => {
        const tree = whole ?? treeOf(field.type, found, onWire);
        return onWire
          ? { name: field.name, tree: { ...tree, type: `${tree.type} = ${field.id}` } }
          : { name: field.name, tree, optional: !field.required };
      }),
    });
    return { type: 'object', name: found.name, members };
  };

  const shapeOf = (type: string, within: protobuf.Service, isStream = false): Shape | undefined => {
    const shape = flatten(treeOf(type, within));
    const fields = Object.entries(flatten(treeOf(type, within, true))?.fields ?? {}).filter(
      ([, each]) => !each.startsWith('unknown'),
    );
    return shape && { ...shape, wire: { ...Object.fromEntries(fields), $: isStream ? 'stream' : 'message' } };
  };

  const endpoints: Endpoint[] = [];
  const types: TypeFact[] = [];
  for (const { file, text, root } of parsed) {
    // The parser keeps no positions.
    const [code, lineAt] = [blankOut(text, /\/\/.*|\/\*[\s\S]*?\*\//g), lineFinder(text)];
    const offsetOf = (keyword: string, name: string, from = 0): number =>
      from + Math.max(0, code.slice(from).search(new RegExp(`\\b${keyword}\\s+${name}\\b`)));
    for (const object of everythingIn(root).filter((candidate) => byName.get(candidate.fullName) === candidate)) {
      if (object instanceof protobuf.Type) {
        const { fields = {} } = flatten(treeOf(object.fullName, object)) ?? {};
        types.push({ name: object.name, kind: 'protobuf', file, line: lineAt(offsetOf('message', object.name)), fields });
      }
      if (!(object instanceof protobuf.Service) || STANDARD_SERVICE.test(object.fullName)) continue;
      for (const { name, requestType, requestStream, responseType, responseStream } of object.methodsArray) {
        endpoints.push({
          kind: 'grpc',
          method: 'RPC',
          path: `/${object.fullName.slice(1)}/${name}`,
          file,
          line: lineAt(offsetOf('rpc', name, offsetOf('service', object.name))),
          via: 'protobuf',
          request: shapeOf(requestType, object, requestStream),
          response: shapeOf(responseType, object, responseStream),
        });
      }
    }
  }
  return { endpoints, types, skipped };
}
