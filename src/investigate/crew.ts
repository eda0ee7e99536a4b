import type { Network } from '../git/network.js';
import type { Session } from '../model/session.js';
import { type Usage, usageIn } from '../model/store.js';
import type { ErrorInfo } from '../support/errors.js';
import { cloneFolder, isCloned, type Workspace } from '../workspace/workspace.js';
import { sourceAtRemote, sourceInClone } from './source.js';
import { type Study, study, type Task } from './study.js';

/** Who studies the repos: this process, or the workers of a queue. */
export interface Crew {
  /** How many tasks to have under way. */
  width: number;
  study(task: Task): Promise<Study>;
  /** What the run used, and why it stopped early, if it did. */
  report(): Promise<{ usage: Usage; stopped?: ErrorInfo }>;
  close(): Promise<void>;
}

export function localCrew(workspace: Workspace, session: Session, network: Network): Crew {
  return {
    // A few more repos than calls, so that the next ones are read while the model answers.
    width: session.model.settings.concurrency + 2,
    study(task) {
      const { repo } = task;
      const findSource = () =>
        isCloned(workspace, repo)
          ? sourceInClone(cloneFolder(workspace, repo), repo)
          : sourceAtRemote(workspace.root, repo, network);
      return study(task, findSource, session);
    },
    report: async () => ({ usage: await usageIn(session.store), stopped: session.stopped }),
    close: async () => {},
  };
}
