import { defineAction } from '../shared/action.js';
import { QUERY_FLAGS, rowLimit, settingsFor, withDatabase } from './lib/client.js';
import { checkCollection, readDocument } from './lib/guard.js';

export default defineAction(import.meta.url, {
  summary: 'Find documents in MongoDB. Write an id as {"$oid": "..."} and a date as {"$date": "..."}',
  example: `--env staging --collection orders --filter '{"status": "failed"}' --sort '{"created": -1}'`,
  flags: {
    ...QUERY_FLAGS,
    filter: { type: 'text', summary: 'Which documents, in Extended JSON. Default: all' },
    projection: { type: 'string', summary: 'Which fields, such as {"total": 1}' },
    sort: { type: 'string', summary: 'The order, such as {"created": -1}' },
    skip: { type: 'number', summary: 'How many to pass over' },
  },
  async run({ collection, skip, ...input }, context) {
    const settings = settingsFor(context, input.env);
    checkCollection(collection, settings.list('collections'));
    const filter = readDocument(input.filter ?? '{}', '--filter');
    const projection = readDocument(input.projection ?? '{}', '--projection');
    const sort = readDocument(input.sort ?? '{}', '--sort') as Record<string, 1 | -1>;
    const limit = rowLimit(settings, input.limit);
    return withDatabase(context, settings, input.database, async ({ db, maxTimeMS, toBson, read }) => {
      const options = { projection: toBson(projection), sort, skip, limit: limit + 1, maxTimeMS };
      const found = await read(db.collection(collection).find(toBson(filter), options), limit);
      return { env: settings.environment, database: db.databaseName, collection, ...found };
    });
  },
});
