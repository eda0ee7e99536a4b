/** A repo, or one module in it, as detection sees it. Paths are relative to it and use `/`. */
export interface Project {
  files: readonly string[];
  /** Undefined for a file that is missing or cannot be read. */
  read(file: string): string | undefined;
}

/** Holds when a file matches `file` and, if `holds` is given, its text matches that. */
export interface Clue {
  file: RegExp;
  holds?: RegExp;
}

/** A command, and what must be true for it to work. `{file}` and `{folder}` stand for the one file that the clue matches. */
export type Choice = readonly [command: string, clue?: Clue];

export type Task = 'install' | 'build' | 'test' | 'lint';

/** One row of the table of stacks. */
export interface StackRow {
  id: string;
  manifest: Clue;
  /** One of these must hold too, for rows that share a manifest. */
  also?: Clue[];
  /** The first is assumed when the project has no source files yet. */
  languages: string[];
  /** For each task, the first choice that holds. */
  tasks: Partial<Record<Task, Choice[]>>;
  /** A word in the commands to replace, such as `mvn` by the repo's own wrapper. The first choice that holds. */
  program?: { word: string; choices: Choice[] };
  /** A manifest whose `scripts` name the tasks, and the command that runs one. */
  scripts?: { file: string; run: string };
}

export interface DetectedStack {
  /** The id of a row, or `generic`. */
  stack: string;
  /** Most used first. */
  languages: string[];
  /** Those of `build`, `test` and `lint` that the project has. They are our own words, never the repo's text. */
  commands: Record<string, string>;
  /** The command that fetches dependencies, where that is a step of its own. */
  install?: string;
  /** What the manifest says the project is, as one short line. */
  description?: string;
}
