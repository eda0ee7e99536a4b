import vm from 'node:vm';

export interface SearchedFile {
  path: string;
  lines: readonly string[];
}

export interface LineMatch {
  path: string;
  line: number;
}

const SECONDS = 2;
/** A plain pattern reads millions of lines in a second. */
const LINES_PER_EXTRA_SECOND = 100_000;

/** A leading `(?i)` ignores case, as it does in most other tools. */
function compile(pattern: string): RegExp {
  return pattern.startsWith('(?i)') ? new RegExp(pattern.slice(4), 'i') : new RegExp(pattern);
}

/** Why a user's regular expression is not one, if it is not. */
export function patternProblem(pattern: string): string | undefined {
  try {
    compile(pattern);
    return undefined;
  } catch (error) {
    return (error as Error).message.replace(/^.*: /s, '').toLowerCase();
  }
}

/** The lines that a user's regular expression matches. Undefined when it ran too long and was stopped. */
export function searchLines(pattern: string, files: readonly SearchedFile[]): LineMatch[] | undefined {
  const expression = compile(pattern);
  const search = (): LineMatch[] => {
    const matches: LineMatch[] = [];
    for (const { path, lines } of files)
      for (let index = 0; index < lines.length; index++)
        if (expression.test(lines[index] as string)) matches.push({ path, line: index + 1 });
    return matches;
  };
  const size = files.reduce((sum, { lines }) => sum + lines.length, 0);
  const budgetMs = Math.round((SECONDS + size / LINES_PER_EXTRA_SECOND) * 1000);
  // A busy machine must not make a sound pattern look slow, so it is the time on the CPU that counts.
  for (let timeout = budgetMs; timeout <= budgetMs * 16; timeout *= 4) {
    const before = process.cpuUsage();
    try {
      // Only a script's timeout can interrupt a match that is backtracking.
      return vm.runInNewContext('search()', { search }, { timeout });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      if (process.cpuUsage(before).user / 1000 > budgetMs / 4) break;
    }
  }
  return undefined;
}
