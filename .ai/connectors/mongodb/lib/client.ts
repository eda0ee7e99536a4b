import type * as Driver from 'mongodb';
import { readEnvironment, type Settings } from '../../shared/config.js';
import { addSecret, type Context, hideSecrets } from '../../shared/context.js';
import { badInput, ConnectorError } from '../../shared/errors.js';
import { MONGODB } from '../../shared/services.js';
import { type Cut, cut } from '../../shared/text.js';

/** Version 7 needs Node 20.19. */
const DRIVER = { purpose: 'the MongoDB driver', versions: { mongodb: '6.22.0' } };
const MOST_CHARACTERS = 1_000_000;

export const DATABASE_FLAGS = {
  env: { type: 'string', summary: 'The environment. Default: the setting "defaultEnvironment", or the only one' },
  database: { type: 'string', summary: 'Default: the setting "database", else the one in the URI' },
} as const;

export const QUERY_FLAGS = {
  ...DATABASE_FLAGS,
  collection: { type: 'string', required: true, summary: 'The collection' },
  limit: { type: 'number', summary: 'The most documents (default 20, and never over the setting "maxRows", 1000)' },
} as const;

export interface Session {
  db: Driver.Db;
  maxTimeMS: number;
  /** Turns Extended JSON, such as {"$oid": "..."}, into the driver's values. */
  toBson<Value extends object>(json: Value): Value;
  /** Reads at most `limit` documents from a cursor that gives one more. */
  read(cursor: AsyncIterable<object>, limit: number): Promise<{ documents: unknown[] } & Cut>;
}

export const settingsFor = (context: Context, environment?: string): Settings => readEnvironment(context, MONGODB, environment);
export const rowLimit = (settings: Settings, asked = 20): number => Math.min(asked, settings.number('maxRows') ?? 1000);

function explain(settings: Settings, error: unknown, seconds: number): ConnectorError {
  if (error instanceof ConnectorError) return error;
  const { name, code, message } = Object(error);
  const said = `MongoDB: ${message}`;
  if (code === 18 || code === 8000)
    return new ConnectorError('unauthorized', said, `Correct the login in ${settings.placeOf('uri')}.`);
  if (code === 13) return new ConnectorError('forbidden', said, 'The user needs the "read" role on this database.');
  if (code === 50 || /Timeout/.test(name)) {
    return new ConnectorError(
      'timeout',
      `MongoDB did not finish within ${seconds} s.`,
      'Filter on an indexed field, or raise --timeout.',
    );
  }
  if (/Selection|Network/.test(name) || /^E[A-Z]+$/.test(code))
    return new ConnectorError('unreachable', said, 'Check the URI and your VPN.');
  if (/BSON/.test(name)) return badInput(`The query is not valid Extended JSON: ${message}`);
  return new ConnectorError('rejected', said, 'Correct the query.');
}

function toJson(context: Context, { BSON }: typeof Driver, document: object): string {
  // Relaxed Extended JSON would round a 64-bit id.
  const exact = (value: unknown): unknown => {
    if (value instanceof BSON.Long && !(value instanceof BSON.Timestamp)) return { $numberLong: value.toString() };
    if (Array.isArray(value)) return value.map(exact);
    if (typeof value === 'string') return hideSecrets(context, value);
    const isPlain = !!value && Object.getPrototypeOf(value) === Object.prototype;
    return isPlain ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, exact(inner)])) : value;
  };
  return BSON.EJSON.stringify(exact(document));
}

function openClient(
  context: Context,
  { MongoClient }: typeof Driver,
  settings: Settings,
  milliseconds: number,
): Driver.MongoClient {
  const uri = settings.require('uri');
  try {
    const client = new MongoClient(uri, {
      appName: 'metarepo-connector',
      serverSelectionTimeoutMS: Math.min(milliseconds, 10_000),
      // The server's own time limit comes first. This one is for a server that has gone silent.
      socketTimeoutMS: milliseconds + 1000,
      retryReads: false,
      ...(!/readPreference=/i.test(uri) && { readPreference: 'secondaryPreferred' }),
    });
    addSecret(context, client.options.credentials?.password ?? '');
    return client;
  } catch {
    // The driver's message can quote a part of the password.
    throw settings.invalid('uri', 'is not a valid connection string. Percent-encode characters such as @ : / in the password');
  }
}

export async function withDatabase<Result>(
  context: Context,
  settings: Settings,
  database: string | undefined,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const name = database ?? settings.text('database') ?? /^[^/]*\/\/[^/]*\/([^/?]+)/.exec(settings.require('uri'))?.[1];
  if (!name) throw badInput('No database was named.', 'Give --database, or put its name after the host in the URI.');
  const driver: typeof Driver = (await context.loadPackages(DRIVER))('mongodb');
  const seconds = Math.min(context.timeoutSeconds ?? settings.number('timeoutSeconds') ?? 30, 3600);
  const maxTimeMS = Math.ceil(seconds * 1000);
  const client = openClient(context, driver, settings, maxTimeMS);
  const read: Session['read'] = async (cursor, limit) => {
    const documents: unknown[] = [];
    let size = 0;
    for await (const document of cursor) {
      if (documents.length === limit)
        return { documents, ...cut(`More than ${limit} documents match. Narrow the query, or raise --limit.`) };
      const json = toJson(context, driver, document);
      size += json.length;
      if (size > MOST_CHARACTERS) return { documents, ...cut('The output reached 1 MB. Project fewer fields.') };
      documents.push(JSON.parse(json));
    }
    return { documents, ...cut() };
  };
  try {
    const toBson: Session['toBson'] = (json) => driver.BSON.EJSON.deserialize(json, { relaxed: false });
    return await work({ db: client.db(name), maxTimeMS, toBson, read });
  } catch (error) {
    throw explain(settings, error, seconds);
  } finally {
    await client.close();
  }
}

/** Tries the login, and says who it belongs to. */
export function whoAmI(context: Context, environment?: string): Promise<string> {
  return withDatabase(context, settingsFor(context, environment), 'admin', async ({ db }) => {
    const { authInfo } = await db.command({ connectionStatus: 1 });
    return authInfo?.authenticatedUsers?.[0]?.user ?? '';
  });
}
