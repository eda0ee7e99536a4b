import { ancestorsOf } from '../files/paths.js';
import { splitLines } from '../notes/model-markdown.js';
import { unique } from '../support/collections.js';

const ENDINGS =
  '[cm]?[jt]sx?|vue|svelte|py|go|rs|java|kts?|scala|cs|rb|php|swift|dart|exs?|cc|cpp|sh|sql|prisma|proto|graphql|tf|md|ya?ml|toml|gradle|s?css';
/** Without a folder, `res.json` and `process.env` are likelier to be code than files. */
const FILE_NAME = new RegExp(`\\.(${ENDINGS})$`);
const FILE_PATH = new RegExp(`\\.(${ENDINGS}|json|xml|html|txt|ini|cfg|conf|properties|[chm])$`);
/** Node.js, a list such as React/Next.js, or a package named by its host. */
const NOT_A_PATH = /(^|\/)([A-Z]\w*|node|next|nuxt|vue|three|chart)\.js$|^[\w-]+(\.[\w-]+)*\.(com|org|io|in|net|dev)\//;
const WORD = /[\p{L}\p{N}_.@~$*{}<>[\]/:+-]+/gu;

/** Gives the paths that an answer cites and the repo lacks. The end of a real path counts as real. */
export function missingPathFinder(paths: readonly string[], repoPath: string): (answer: string) => string[] {
  const entries = unique(paths.flatMap((file) => [file, ...ancestorsOf(file)]));
  const topFolders = new Set(paths.flatMap((file) => ancestorsOf(file)[0] ?? []));
  const listing = `\n/${entries.join('\n/')}\n`;
  // An import leaves off the file's ending.
  const exists = (cited: string): boolean => listing.includes(`/${cited}\n`) || listing.includes(`/${cited}.`);
  const prefixes = [`${repoPath}/`, `${repoPath.split('/').at(-1)}/`];

  const isMissing = (cited: string, isInCode: boolean): boolean => {
    if (/^[/@~$]|^\.\w+$|[*{}<>:]|\.\./.test(cited)) return false;
    const [top = '', ...rest] = cited.split('/');
    const isFolder = isInCode && (cited.endsWith('/') || topFolders.has(top));
    const isPath =
      rest.length > 0 ? FILE_PATH.test(cited) || isFolder : isInCode && FILE_NAME.test(cited) && !cited.startsWith('.');
    if (!isPath || (NOT_A_PATH.test(cited) && !topFolders.has(top))) return false;
    const forms = [cited, ...prefixes.flatMap((prefix) => (cited.startsWith(prefix) ? cited.slice(prefix.length) : []))];
    return !forms.some((form) => form === '' || exists(form.replace(/\/$/, '')));
  };

  return (answer) => {
    const prose = splitLines(answer).lines.filter(({ isCode }) => !isCode);
    const cited = prose.flatMap(({ text }) =>
      text.split('`').flatMap((part, index) => {
        const isInCode = index % 2 === 1;
        // A whole span may be a path that holds spaces or brackets.
        if (isInCode && exists(part.replace(/:\d.*|\/$/, ''))) return [];
        const words = (isInCode ? part : part.replace(/\*\*|[[\]]/g, ' ')).match(WORD) ?? [];
        return words.map((word) => word.replace(/^\.\/|:[\w:-]*\.?$|\.+$/g, '')).filter((word) => isMissing(word, isInCode));
      }),
    );
    return unique(cited);
  };
}
