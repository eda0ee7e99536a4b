// Lets through only what reads. It is a second line of defence: the first is a database user with only the "read" role.
import { badInput, ConnectorError } from '../../shared/errors.js';
import { isRecord, parseJson } from '../../shared/files.js';

const READING_STAGES = new Set(
  `$match $project $group $sort $limit $skip $count $unwind $addFields $set $unset $facet $bucket $bucketAuto $sortByCount
  $replaceRoot $replaceWith $sample $redact $geoNear $setWindowFields $densify $fill $lookup $graphLookup $unionWith`.split(
    /\s+/,
  ),
);
/** These write, or run JavaScript on the server. They can sit at any depth. */
const FORBIDDEN = new Set(['$out', '$merge', '$where', '$function', '$accumulator', '$code']);

const refusal = (message: string, hint: string): ConnectorError => new ConnectorError('not-read-only', message, hint, 2);

function checkValues(value: unknown): void {
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
    throw badInput('A number is too large for JSON to keep exact.', 'Write it as {"$numberLong": "digits"}.');
  }
  for (const [key, inner] of typeof value === 'object' && value ? Object.entries(value) : []) {
    if (FORBIDDEN.has(key)) throw refusal(`${key} writes or runs code, so it is refused.`, 'Use query operators that only read.');
    checkValues(inner);
  }
}

/** `allowed` is the setting "collections". Empty allows all but MongoDB's own. */
export function checkCollection(name: unknown, allowed: string[]): void {
  if (typeof name === 'string' && isReadable(name, allowed)) return;
  const hint =
    allowed.length > 0 ? `The setting "collections" allows: ${allowed.join(', ')}.` : 'Name a collection of this database.';
  throw new ConnectorError('collection-not-allowed', `The collection ${JSON.stringify(name)} may not be read.`, hint, 2);
}

export const isReadable = (name: string, allowed: string[]): boolean =>
  allowed.length > 0 ? allowed.includes(name) : !/^(system|oplog)\.|\$/.test(name);

function checkStages(pipeline: unknown, allowed: string[]): void {
  if (!Array.isArray(pipeline)) throw badInput('A pipeline is a JSON list of stages.', 'For example: [{"$match": {}}]');
  for (const stage of pipeline) {
    const [entry, extra] = isRecord(stage) ? Object.entries(stage) : [];
    if (!entry || extra)
      throw badInput('Each stage is an object with one key.', 'For example: [{"$match": {}}, {"$count": "n"}]');
    const [name, spec] = entry;
    if (!READING_STAGES.has(name)) throw refusal(`The stage ${name} is refused.`, `Use: ${[...READING_STAGES].join(' ')}.`);
    if (name === '$facet') for (const inner of Object.values(Object(spec))) checkStages(inner, allowed);
    if (!['$lookup', '$graphLookup', '$unionWith'].includes(name)) continue;
    const { from, coll, db, pipeline: inner = [] } = isRecord(spec) ? spec : { from: spec };
    for (const target of [from, coll, db && { db }]) if (target !== undefined) checkCollection(target, allowed);
    checkStages(inner, allowed);
  }
}

/** A filter, a projection or a sort. */
export function readDocument(text: string, flag: string): object {
  const value = parseJson(text, flag);
  if (!isRecord(value)) throw badInput(`${flag} takes a JSON object.`, 'For example: {"status": "paid"}');
  checkValues(value);
  return value;
}

export function readPipeline(text: string, allowed: string[]): object[] {
  const value = parseJson(text, '--pipeline');
  checkValues(value);
  checkStages(value, allowed);
  return value as object[];
}
