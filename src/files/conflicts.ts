const CONFLICT = /^<{7} .*\n([\s\S]*?)(?:^\|{7}.*\n[\s\S]*?)?^={7}\n([\s\S]*?)^>{7} .*\n?/gm;

/** Where the first unresolved merge conflict starts, or -1. */
export function conflictOffset(text: string): number {
  return text.includes('<<<<<<< ') ? text.search(CONFLICT) : -1;
}

/** The file as each side of its merge conflicts has it. */
export function conflictSides(text: string): [ours: string, theirs: string] {
  return [text.replace(CONFLICT, '$1'), text.replace(CONFLICT, '$2')];
}
