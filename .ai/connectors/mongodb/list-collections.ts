import { defineAction } from '../shared/action.js';
import { DATABASE_FLAGS, settingsFor, withDatabase } from './lib/client.js';
import { isReadable } from './lib/guard.js';

export default defineAction(import.meta.url, {
  summary: "List a MongoDB database's collections and views",
  example: '--env staging',
  flags: DATABASE_FLAGS,
  async run(input, context) {
    const settings = settingsFor(context, input.env);
    return withDatabase(context, settings, input.database, async ({ db, maxTimeMS }) => {
      const found = await db.listCollections({}, { nameOnly: true, authorizedCollections: true, maxTimeMS }).toArray();
      const collections = found.map(({ name }) => name).filter((name) => isReadable(name, settings.list('collections')));
      return { env: settings.environment, database: db.databaseName, collections: collections.sort() };
    });
  },
});
