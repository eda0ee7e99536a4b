import nodePlop, { type ActionType, type NodePlopAPI } from 'node-plop';
import plopfile from '../../generators/plopfile.js';
import type { Draft } from '../files/draft.js';
import { failure } from '../support/errors.js';
import type { Generator } from './generator.js';

/** Runs actions through Plop, into the draft. */
export async function runActions(
  plop: NodePlopAPI,
  draft: Draft,
  name: string,
  actions: unknown[],
  answers: object,
): Promise<void> {
  const errors: unknown[] = [];
  plopfile(plop, draft, (work) =>
    work.then(
      () => name,
      (error) => {
        errors.push(error);
        throw error;
      },
    ),
  );
  const { failures } = await plop
    .setGenerator(name, { prompts: [], actions: actions as ActionType[] })
    .runActions({ ...answers });
  if (errors.length > 0) throw errors[0];
  const [first] = failures;
  if (first)
    throw failure('generator-failed', `The generator "${name}" failed: ${first.error ?? first}`, 'Check it in plopfile.mjs.');
}

export async function runGenerator<Answers extends object>(
  draft: Draft,
  generator: Generator<Answers>,
  answers: Answers,
): Promise<void> {
  await runActions(await nodePlop(), draft, generator.name, generator.actions(answers, draft), answers);
}
