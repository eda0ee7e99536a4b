/** Words in these are about the code at best, and a changelog holds every word there is. */
const PROSE =
  /\.(mdx?|rst|adoc)$|(^|\/)(readme|licen[cs]e|notice|copying|changelog|changes|history|authors)([.-][^/]*\.txt|\.txt)?$|(^|\/)licen[cs]es\//i;
const LOWER = /[a-z]/;
const LETTER = /[a-z]/i;

export const isProse = (file: string): boolean => PROSE.test(file);

/**
 * Gives the test for whether a text holds a lowercase keyword as a word, in any case: `redis` is in `RedisClient`,
 * `useRedis` and `REDIS_URL`, and not in `Redistribution`. A keyword that ends in `*` may go on.
 */
export function keywordFinder(text: string): (keyword: string) => boolean {
  // The one letter whose lowercase is longer would shift every offset after it.
  const searched = text.replaceAll('İ', 'I').toLowerCase();
  return (keyword) => {
    const word = keyword.replace(/(?<=.)\*$/, '');
    for (let start = searched.indexOf(word); start >= 0; start = searched.indexOf(word, start + 1)) {
      const end = start + word.length;
      const begins = !LOWER.test(text.charAt(start)) || !LETTER.test(text.charAt(start - 1));
      const ends = word !== keyword || !LETTER.test(word.slice(-1)) || /^s?(?![a-z])/.test(text.slice(end, end + 2));
      if (begins && ends) return true;
    }
    return false;
  };
}
