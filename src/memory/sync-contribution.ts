import type { Contribute } from '../sync/contribution.js';
import { MEMORY_FOLDER } from './entry.js';

const contribute: Contribute = async (draft, workspace) =>
  draft.exists(MEMORY_FOLDER) ? (await import('./layers.js')).memoryInLayers(draft, workspace) : {};

export default contribute;
