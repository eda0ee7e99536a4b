// A subscription may name many topics: MQTT with `+` and `#`, AMQP with `*` and `#`, and NATS with `*` and `>`.

export const hasWildcard = (subscription: string): boolean => /(^|[./])[+*#>](?=[./]|$)/.test(subscription);

export function receives(subscription: string, topic: string): boolean {
  if (subscription === topic || !hasWildcard(subscription)) return subscription === topic;
  const [wanted = [], words = []] = [subscription, topic].map((name) => name.split(subscription.includes('/') ? '/' : '.'));
  const rest = wanted.findIndex((word) => word === '#' || word === '>');
  const fits = (word: string, at: number): boolean => word === '+' || word === '*' || word === words.at(at);
  if (rest < 0) return wanted.length === words.length && wanted.every(fits);
  const after = wanted.slice(rest + 1);
  const fewest = wanted.length - (wanted[rest] === '#' ? 1 : 0);
  return words.length >= fewest && wanted.slice(0, rest).every(fits) && after.every((word, at) => fits(word, at - after.length));
}
