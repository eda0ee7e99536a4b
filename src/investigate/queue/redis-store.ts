import { CACHE_SECONDS, NO_USE, type Store, type Tally } from '../../model/store.js';
import type { Connection } from './connection.js';

const TALLY_SECONDS = 7 * 24 * 3600;

/** On the server's clock, which is the one that all workers share. */
const BOOK_TURN = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local turn = math.max(tonumber(redis.call('GET', KEYS[1]) or 0), now + ARGV[2])
redis.call('SET', KEYS[1], turn + ARGV[1], 'PX', turn + ARGV[1] - now + 1000)
return turn - now`;

const COUNT = `
for index = 2, #ARGV, 2 do redis.call('HINCRBY', KEYS[1], ARGV[index], ARGV[index + 1]) end
redis.call('EXPIRE', KEYS[1], ARGV[1])
return redis.call('HGETALL', KEYS[1])`;

/** The cache and the rate limit of all workers, and the tally of one run. */
export function redisStore({ redis, prefix }: Connection, run: string): Store {
  return {
    readAnswer: async (key) => (await redis.get(`${prefix}:answer:1:${key}`)) ?? undefined,
    async writeAnswer(key, answer) {
      await redis.set(`${prefix}:answer:1:${key}`, answer, 'EX', CACHE_SECONDS);
    },
    async count(change) {
      const amounts = Object.entries(change).flatMap(([field, amount]) => [field, Math.round(amount)]);
      const fields = (await redis.eval(COUNT, 1, `${prefix}:tally:${run}`, TALLY_SECONDS, ...amounts)) as string[];
      const tally = { ...NO_USE };
      for (let index = 0; index < fields.length; index += 2) tally[fields[index] as keyof Tally] = Number(fields[index + 1]);
      return tally;
    },
    bookTurn: async (gapMs, delayMs) =>
      Number(await redis.eval(BOOK_TURN, 1, `${prefix}:next-call`, Math.ceil(gapMs), Math.ceil(delayMs))),
  };
}
