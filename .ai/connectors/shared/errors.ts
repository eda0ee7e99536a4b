/** A failure that the caller can act on: a stable code, the cause, and what to do. */
export class ConnectorError extends Error {
  readonly code: string;
  readonly hint: string;
  /** 2 for bad usage or configuration, else 1. */
  readonly exitCode: 1 | 2;

  constructor(code: string, message: string, hint: string, exitCode: 1 | 2 = 1) {
    super(message);
    this.code = code;
    this.hint = hint;
    this.exitCode = exitCode;
  }
}

export function badInput(message: string, hint = 'See --help.'): ConnectorError {
  return new ConnectorError('usage', message, hint, 2);
}

export function badConfig(message: string, hint: string): ConnectorError {
  return new ConnectorError('invalid-config', message, hint, 2);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof ConnectorError && codes.includes(error.code);
}

/** The result of `work`, or undefined when it fails with one of these codes. */
export function unless<Result>(codes: string[], work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error) => (hasCode(error, ...codes) ? undefined : Promise.reject(error)));
}
