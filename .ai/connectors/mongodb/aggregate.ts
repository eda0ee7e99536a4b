import { defineAction } from '../shared/action.js';
import { QUERY_FLAGS, rowLimit, settingsFor, withDatabase } from './lib/client.js';
import { checkCollection, readPipeline } from './lib/guard.js';

export default defineAction(import.meta.url, {
  summary: 'Run an aggregation in MongoDB. Stages that write or run code are refused',
  example: `--env staging --collection orders --pipeline '[{"$sortByCount": "$status"}]'`,
  flags: { ...QUERY_FLAGS, pipeline: { type: 'text', required: true, summary: 'The stages, in Extended JSON' } },
  async run({ collection, ...input }, context) {
    const settings = settingsFor(context, input.env);
    checkCollection(collection, settings.list('collections'));
    const stages = readPipeline(input.pipeline, settings.list('collections'));
    const limit = rowLimit(settings, input.limit);
    return withDatabase(context, settings, input.database, async ({ db, maxTimeMS, toBson, read }) => {
      const cursor = db.collection(collection).aggregate([...toBson(stages), { $limit: limit + 1 }], { maxTimeMS });
      return { env: settings.environment, database: db.databaseName, collection, ...(await read(cursor, limit)) };
    });
  },
});
