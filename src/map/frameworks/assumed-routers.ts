// A value that cannot be traced is still a router when it is used as only a router is.
import { lastName } from '../code/ir.js';
import { plainText } from '../code/strings.js';
import { force, type Invocation, type Known, peek, propOf } from '../code/values.js';
import { subjectOf } from './findings.js';
import { EXPRESS, FASTIFY, FLASK, GIN, ROUTER_FRAMEWORKS, type RouterFramework } from './router-table.js';
import { routersIn } from './router-values.js';

/** What people call a router that arrives as a parameter with no type. */
const ROUTER_NAME = /^(app|application|server|fastify|instance|\w*[rR]outer|routes?)$/;

/** Whatever a router is mounted on is a router too. */
function mountedFramework({ name, args }: Invocation): RouterFramework | undefined {
  if (!ROUTER_FRAMEWORKS.some(({ operations }) => Object.hasOwn(operations, name) && operations[name]?.is === 'mount'))
    return undefined;
  const frameworks = args
    .flatMap((arg) => (peek(arg).kind === 'lazy' ? [] : routersIn(arg)))
    .map(({ router }) => router.framework);
  return frameworks.find(({ operations }) => operations[name]?.is === 'mount');
}

export function assumedFramework(receiver: Known, call: Invocation): RouterFramework | undefined {
  const mounted = /^(unknown|foreign)$/.test(receiver.kind) ? mountedFramework(call) : undefined;
  if (mounted) return mounted;
  const isOpaque =
    receiver.kind === 'unknown' || (receiver.kind === 'foreign' && !receiver.state && !receiver.path.includes('('));
  const isGin =
    /^(Group|GET|POST|PUT|PATCH|DELETE)$/.test(call.name) && call.site.file.endsWith('.go') && !/client/i.test(subjectOf(call));
  if (isGin && (receiver.kind === 'unknown' || receiver.kind === 'foreign') && plainText(call.args[0])?.startsWith('/'))
    return GIN;
  if (!isOpaque || call.node.fn.k !== 'get') return undefined;
  const name = lastName(call.node.fn.of);
  const isRouting = /^(get|post|put|patch|delete|all|route|use|register)$/.test(call.name);
  if (!isRouting || (!call.decorated && (!ROUTER_NAME.test(name) || !/\.[cm]?[jt]s$/.test(call.site.file)))) return undefined;
  if (call.decorated && !plainText(call.args[0])?.startsWith('/')) return undefined;
  const last = force(call.args.at(-1));
  if (!call.decorated && !/^(route|use|register)$/.test(call.name) && last.kind === 'object' && !propOf(last, 'handler'))
    return undefined;
  const isFastify =
    /^(fastify|instance)$/.test(name) || call.name === 'register' || (call.name === 'route' && last.kind === 'object');
  return call.decorated ? FLASK : isFastify ? FASTIFY : EXPRESS;
}
