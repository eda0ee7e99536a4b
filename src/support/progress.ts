/** How long work tells its caller what is going on, since capabilities print nothing. */
export interface Progress {
  /** Starts a counted stage, such as "Updating" 100 repos. */
  begin(label: string, total: number): void;
  /** One item of the stage is finished. `detail` is given only when it is worth a line in a log. */
  advance(item: string, detail?: string): void;
  /** Something the user should see now, such as a wait. */
  note(message: string): void;
}

export const SILENT: Progress = { begin() {}, advance() {}, note() {} };
