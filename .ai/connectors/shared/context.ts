/** What an action runs in. A script makes one from its process, and the workspace's runtime makes its own. */
export interface Context {
  /** The workspace. */
  root: string;
  cwd: string;
  env: Record<string, string | undefined>;
  /** No write is sent. */
  dryRun?: boolean;
  timeoutSeconds?: number;
  signal?: AbortSignal;
  /** Every credential that has been read, so that none can reach the output. */
  secrets: Set<string>;
  /** Tells the user about a wait. */
  note(message: string): void;
  /** Installs npm packages on first use, at exact versions, and gives a `require` that finds them. */
  loadPackages(packages: { purpose: string; versions: Record<string, string> }): Promise<NodeJS.Require>;
}

/** Masking a password such as "password" in data would garble every ticket that has the word. */
const ORDINARY_WORD = /^(.{0,7}|[A-Z]?[a-z]{0,14})$/;

export function addSecret({ secrets }: Context, secret: string): void {
  const forms = [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)];
  if (secret) for (const form of forms) secrets.add(form);
}

function mask(text: string, secrets: string[]): string {
  const found = secrets.filter((secret) => text.includes(secret));
  return found.sort((a, b) => b.length - a.length).reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}

export function hideSecrets({ secrets }: Context, text: string): string {
  return mask(
    text,
    [...secrets].filter((secret) => !ORDINARY_WORD.test(secret)),
  );
}

export function hideInError({ secrets }: Context, text: string): string {
  return mask(
    text,
    [...secrets].filter((secret) => secret.length >= 4),
  ).replace(/(?<=:\/\/)[^\s/]*@/g, '***@');
}

const memories = new WeakMap<Context, Map<string, Promise<unknown>>>();

/** Does `work` once for each context, so that a caller with many tickets reads each list once. */
export function remembered<Result>(context: Context, key: string, work: () => Promise<Result>): Promise<Result> {
  const memory = memories.get(context) ?? new Map();
  memories.set(context, memory);
  const forget = (error: unknown): never => {
    memory.delete(key);
    throw error;
  };
  if (!memory.has(key)) memory.set(key, work().catch(forget));
  return memory.get(key);
}
