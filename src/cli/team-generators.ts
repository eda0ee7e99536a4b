// Turns each generator in a team's plopfile.mjs into a subcommand of `add`, with a flag for each prompt.
import { listTeamGenerators, runTeamGenerator, type TeamGenerator, type TeamPrompt } from '../generate/team.js';
import { isRecord } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { type ArgSpec, type Command, defineCommand, type OptionSpec, type Place, type Terminal } from './command.js';
import { DRY_RUN, flagOf } from './options.js';
import { printChange } from './print.js';

type Answers = Record<string, unknown>;

const evaluate = async (value: unknown, answers: Answers): Promise<unknown> =>
  typeof value === 'function' ? value(answers) : value;
const labelOf = ({ message, name }: TeamPrompt): string => (typeof message === 'string' ? message : name);

async function choicesOf(prompt: TeamPrompt, answers: Answers): Promise<{ label: string; value: unknown }[] | undefined> {
  const choices = (await evaluate(prompt.choices, answers)) as unknown[] | undefined;
  return choices?.map((choice) =>
    isRecord(choice)
      ? { label: String(choice.name ?? choice.value), value: choice.value ?? choice.name }
      : { label: String(choice), value: choice },
  );
}

async function ask(prompt: TeamPrompt, answers: Answers, fallback: unknown): Promise<unknown> {
  const [{ answer, askText, askToConfirm }, { multiselect, select }] = await Promise.all([
    import('./prompts.js'),
    import('@clack/prompts'),
  ]);
  const message = String((await evaluate(prompt.message, answers)) ?? prompt.name);
  const options = (await choicesOf(prompt, answers)) as { label: string; value: string }[] | undefined;
  if (prompt.type === 'confirm') return askToConfirm(message, fallback !== false);
  if (options && prompt.type === 'checkbox') return answer(multiselect({ message, options, required: false }));
  if (options) return answer(select({ message, options, initialValue: fallback as string }));
  const typed = await askText(message, { optional: true, placeholder: String(fallback ?? '') });
  return typed === '' ? (fallback ?? '') : prompt.type === 'number' ? Number(typed) : typed;
}

async function fromFlag(prompt: TeamPrompt, given: string, answers: Answers): Promise<unknown> {
  if (prompt.type === 'confirm') return /^(y|yes|true|1)$/i.test(given);
  if (prompt.type === 'number') return Number(given);
  const choices = await choicesOf(prompt, answers);
  if (!choices) return given;
  const picked = (prompt.type === 'checkbox' ? given.split(',') : [given]).map((word) => {
    const choice = choices.find(({ label, value }) => label === word || String(value) === word);
    if (choice) return choice.value;
    throw usageError(
      'usage',
      `--${flagOf(prompt.name)} cannot be "${word}".`,
      suggest(
        word,
        choices.map(({ value }) => String(value)),
      ),
    );
  });
  return prompt.type === 'checkbox' ? picked : picked[0];
}

async function collectAnswers({ name, prompts }: TeamGenerator, given: Answers, terminal: Terminal): Promise<Answers> {
  const answers: Answers = {};
  for (const prompt of prompts) {
    if (!((await evaluate(prompt.when, answers)) ?? prompt.when === undefined)) continue;
    const flag = `--${flagOf(prompt.name)}`;
    const typed = given[prompt.name];
    const fallback = await evaluate(prompt.default, answers);
    const raw =
      typeof typed === 'string'
        ? await fromFlag(prompt, typed, answers)
        : terminal.interactive
          ? await ask(prompt, answers, fallback)
          : fallback;
    if (raw === undefined) throw usageError('usage', `\`add ${name}\` needs ${flag}.`, labelOf(prompt));
    const value = prompt.filter ? await prompt.filter(raw, answers) : raw;
    const verdict = prompt.validate ? await prompt.validate(value, answers) : true;
    if (verdict !== true)
      throw usageError('usage', `${flag} cannot be "${String(value)}".`, typeof verdict === 'string' ? verdict : labelOf(prompt));
    answers[prompt.name] = value;
  }
  return answers;
}

export async function teamCommands(place: Place): Promise<Command[]> {
  return (await listTeamGenerators(place)).map((generator) => {
    const each = <Spec>(spec: (summary: string) => Spec): Record<string, Spec> =>
      Object.fromEntries(generator.prompts.map((prompt) => [prompt.name, spec(labelOf(prompt))]));
    return defineCommand({
      name: generator.name,
      summary: generator.description || 'From plopfile.mjs',
      args: each((summary): ArgSpec => ({ summary, optional: true })),
      options: { ...each((summary): OptionSpec => ({ type: 'string', summary })), ...DRY_RUN },
      run: async (input, terminal) =>
        runTeamGenerator(generator.name, await collectAnswers(generator, input, terminal), { ...place, dryRun: input.dryRun }),
      print: (result, out) => printChange(result, out, 'Done.'),
    });
  });
}
