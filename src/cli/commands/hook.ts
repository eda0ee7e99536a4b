import { text } from 'node:stream/consumers';
import { errorInfo } from '../../support/errors.js';
import { SILENT } from '../../support/progress.js';
import { plural } from '../../support/words.js';
import { requireRoot } from '../../workspace/root.js';
import { openWorkspace } from '../../workspace/workspace.js';
import { type Command, defineCommand, type Place } from '../command.js';
import type { Output } from '../output.js';

const SILENCE_SECONDS = 15;
const OFFLINE_CODES = ['unreachable', 'timeout', 'server-busy', 'not-found', 'git-failed'];

/** A pull has already succeeded by now, so nothing here is an error. */
async function afterPull(place: Place, out: Output): Promise<void> {
  try {
    const [{ update }, { printUpdate }] = await Promise.all([import('../../clones/update.js'), import('./update.js')]);
    const timeout = openWorkspace(place).config.network?.timeoutSeconds ?? SILENCE_SECONDS;
    const result = await update({ ...place, progress: process.stderr.isTTY ? place.progress : SILENT, timeout, fromHook: true });
    const failed = result.repos.filter(({ error }) => OFFLINE_CODES.includes(error?.code ?? ''));
    const isOffline = failed.length === result.repos.length;
    const unreached = failed.filter(({ error }) => isOffline || error?.code === 'unreachable' || error?.code === 'timeout');
    printUpdate({ ...result, repos: result.repos.filter((repo) => !unreached.includes(repo)) }, out);
    for (const { level, message, hint } of result.problems) if (level === 'error') out.notice('warning', message, hint);
    if (unreached.length > 0)
      out.notice('warning', `${plural(unreached.length, 'repo')} could not be reached. Run \`yarn update\` when you are online.`);
  } catch (error) {
    const { message, hint } = errorInfo(error);
    out.notice('warning', `The clones were not updated. ${message}`, hint);
  }
}

const pullHook = (name: string): Command =>
  defineCommand({ name, summary: 'Update every clone', run: (place, { out }) => afterPull(place, out).then(() => ({})) });

function guardHook(name: 'pre-commit' | 'pre-push'): Command {
  return defineCommand({
    name,
    summary: 'Refuse what must not be shared',
    async run(place) {
      const { checkCommit, checkPush } = await import('../../hooks/guards.js');
      const root = requireRoot(place);
      const found =
        name === 'pre-commit'
          ? await checkCommit(root, process.env.GIT_INDEX_FILE)
          : await checkPush(root, process.stdin.isTTY ? '' : await text(process.stdin));
      return { problems: found.map((problem) => ({ ...problem, level: 'error' })) };
    },
  });
}

export default defineCommand({
  name: 'hook',
  summary: 'What the scripts in .githooks run',
  hidden: true,
  subcommands: [pullHook('post-merge'), pullHook('post-rewrite'), guardHook('pre-commit'), guardHook('pre-push')],
});
