/** Each repo's outcome in a `--json` result, with the reason or the error's code where there is one. */
export function outcomes({ repos }: { repos: { name: string; outcome: string; reason?: string; error?: { code: string } }[] }) {
  return Object.fromEntries(
    repos.map(({ name, outcome, reason, error }) => [name, [outcome, reason ?? error?.code].filter(Boolean).join(': ')]),
  );
}

export const skillText = (name: string, description = `Does ${name}`, more = '') =>
  `---\nname: ${name}\ndescription: ${description}\n${more}---\n\nThe steps of ${name}.\n`;
