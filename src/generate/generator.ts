import type { Draft } from '../files/draft.js';

/** Plop's custom actions. None touches the disk: each adds to the command's one plan. */
export type Action =
  /** A new file from a Handlebars template in templates/, filled in with the answers and `data`. */
  | { type: 'new-file'; path: string; templateFile: string; data?: object }
  /** Shipped files or folders, which `upgrade` keeps current. */
  | { type: 'stamp'; assets: string[] }
  /** Anything else, such as an edit to JSON or YAML, which needs a serialiser rather than a template. */
  | { type: 'edit'; edit(draft: Draft): void | Promise<void> };

export interface Generator<Answers extends object> {
  name: string;
  description: string;
  /** Throws a usage error when the answers will not do. */
  actions(answers: Answers, draft: Draft): Action[];
}
