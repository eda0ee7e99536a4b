import type { Contribute } from '../sync/contribution.js';
import { RULES_FOLDER } from './layout.js';

const contribute: Contribute = async (draft, workspace) =>
  draft.exists(RULES_FOLDER) ? (await import('./rules.js')).contributeRules(draft, workspace) : {};

export default contribute;
