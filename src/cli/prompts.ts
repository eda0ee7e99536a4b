// Load this with `import()`, and only when `terminal.interactive`.
import { confirm, isCancel, text } from '@clack/prompts';
import { failure } from '../support/errors.js';

/** Turns Ctrl-C at a prompt into an ordinary end. */
export async function answer<Value>(asked: Promise<Value | symbol>): Promise<Value> {
  const value = await asked;
  if (isCancel(value)) throw failure('cancelled', 'Cancelled.', 'Nothing was changed.');
  return value as Value;
}

export async function askText(message: string, { optional = false, placeholder = '' } = {}): Promise<string> {
  const validate = (value: string | undefined): string | undefined => (optional || value?.trim() ? undefined : 'This is needed.');
  return ((await answer<string>(text({ message, placeholder, validate }))) ?? '').trim();
}

export function askToConfirm(message: string, initialValue = false): Promise<boolean> {
  return answer<boolean>(confirm({ message, initialValue }));
}
