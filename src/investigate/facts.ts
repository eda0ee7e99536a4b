import type { FactKind } from '../prompts/prompt.js';

export interface Fact {
  text: string;
  file?: string;
}

export type Facts = Partial<Record<FactKind, Fact[]>>;
